// Random documents in random styles, with a numbered comment wherever one may stand.

const AWKWARD = [
  '',
  ' ',
  'a b',
  "it's",
  '"q"',
  'a#b',
  'a #b',
  '#',
  'k: v',
  ': ',
  'x\ny',
  'x\n',
  '\n',
  ' lead\nx\n\n',
  'a\n\n  b\n',
  '😀',
  'é',
  'no',
  'On',
  '1:30',
  '0755',
  '1e3',
  '2024-01-02',
  'null',
  '~',
  '-',
  '- x',
  '*a',
  '&a',
  '!t',
  '<<',
  '=',
  '[',
  '{a}',
  'a,b',
  'a.b',
  '\\',
  '\t',
  '\r',
  '\x1b[0m',
  '\u2028',
  '\u00a0x',
  '“c”',
  '"""',
  "'''",
  '*/',
  '//',
  '---',
  '%',
  '@',
  '|',
  '>',
  '?',
  '$&',
  '12',
  'constructor',
  'toString',
];

/** A new key's name, often an awkward one. */
export function randomName(random) {
  return random.chance(0.5) ? random.pick(AWKWARD) : `fresh${random.below(1000)}`;
}

/** A new value. `nullable` is false for TOML. */
export function randomValue(random, nullable, depth = 2) {
  const several = () =>
    Array.from({ length: random.below(3) }, () => randomValue(random, nullable, depth - 1));
  const kind = random.below(depth > 0 ? 8 : 6);
  if (kind === 6) return several();
  if (kind === 7) return Object.fromEntries(several().map((value) => [randomName(random), value]));
  if (kind < 4) return random.pick(AWKWARD) + (random.chance(0.3) ? random.pick(AWKWARD) : '');
  return random.pick([
    0,
    -7,
    1.5,
    1e21,
    2.5e-9,
    2n ** 60n,
    true,
    false,
    ...(nullable ? [null] : []),
  ]);
}

class Pen {
  count = 0;

  constructor(random, marker) {
    Object.assign(this, { random, marker, chatty: random.pick([0, 0.2, 0.5]) });
  }

  key = () => `k${this.count++}`;
  comment = () => `${this.marker} c${this.count++}`;
  times = (least, most, make) =>
    Array.from({ length: least + this.random.below(most - least + 1) }, (_, i) => make(i));
  after = () =>
    this.random.chance(this.chatty) ? this.random.pick([' ', '  ']) + this.comment() : '';

  /** The lines above an entry. `disabled` is how one of its kind looks when it is commented out. */
  above(indent, disabled) {
    const { random, chatty } = this;
    const free = random.chance(chatty / 3)
      ? `\n${indent}${this.comment()}\n\n`
      : random.chance(0.15)
        ? '\n'
        : '';
    return (
      free +
      (disabled && random.chance(chatty / 2)
        ? `${indent}${this.marker} ${disabled.replace('%', `off${this.count++}`)}\n`
        : '') +
      (random.chance(chatty) ? this.times(1, 2, () => `${indent}${this.comment()}\n`).join('') : '')
    );
  }

  /** Entries between brackets: on one line, or each on its own with comments. */
  brackets([open, close], indent, stacked, entry, { trailing = true, closer = indent } = {}) {
    const inner = `${indent}  `;
    const count = this.random.below(4);
    if (!stacked || count === 0) {
      const pad = this.random.pick(['', ' ']);
      return (
        open +
        pad +
        this.times(count, count, () => entry(indent, false)).join(
          this.random.pick([', ', ', ', ',']),
        ) +
        pad +
        close
      );
    }
    const last = trailing && this.random.chance(0.5) ? ',' : '';
    const opening = this.after();
    const lines = this.times(
      count,
      count,
      (i) =>
        `${this.above(inner, open === '[' ? '"%",' : '"%": 1,')}${inner}${entry(inner, true)}${i + 1 < count ? ',' : last}${this.after()}\n`,
    );
    const tail = this.random.chance(this.chatty / 3) ? `${inner}${this.comment()}\n` : '';
    return `${open}${opening}\n${lines.join('')}${tail}${closer}${close}`;
  }
}

function json(random, format) {
  const pen = new Pen(random, '//');
  const loose = format === 'json5';
  if (format === 'json') pen.chatty = 0;
  const inline = () => (random.chance(pen.chatty / 4) ? `/* c${pen.count++} */ ` : '');
  const key = () => random.pick(loose ? ['%', "'%'", '"%"'] : ['"%"']).replace('%', pen.key());
  const scalar = () =>
    random.pick([
      `"s${pen.count++}"`,
      `${pen.count++}`,
      'true',
      'null',
      '1.10',
      '1234567890123456789',
      ...(loose ? ["'it\\'s'", '0x1F', '.5', "'a\\\n  b'"] : []),
    ]);
  const value = (depth, indent, mayStack, kind = random.below(depth > 0 ? 4 : 2)) => {
    if (kind < 2) return scalar();
    const entry = (inner, stacked) =>
      inline() + (kind === 2 ? '' : `${key()}: `) + value(depth - 1, inner, stacked);
    return pen.brackets(kind === 2 ? '[]' : '{}', indent, mayStack && random.chance(0.8), entry, {
      trailing: format !== 'json',
    });
  };
  return `${pen.above('')}${value(3, '', true, 3)}\n`;
}

function yaml(random) {
  const pen = new Pen(random, '#');
  const [step, listStep, linked] = [
    random.pick([2, 2, 4]),
    random.pick([0, 2]),
    random.chance(0.25),
  ];
  const [anchors, mappings] = [[], []];
  const scalar = () =>
    random.pick([
      `s${pen.count++}`,
      `'s${pen.count++}'`,
      `"s${pen.count++}"`,
      `${pen.count++}`,
      'true',
      '0755',
      '1.10',
      '~',
      '!!str 12',
      '1234567890123456789',
    ]);
  const flow = (depth, indent, mayStack, kind = random.below(depth > 0 ? 4 : 2)) => {
    if (kind < 2)
      return anchors.length > 0 && random.chance(0.1) ? `*${random.pick(anchors)} ` : scalar();
    const entry = (inner, stacked) =>
      (kind === 2 ? '' : `${pen.key()}: `) + flow(depth - 1, inner, stacked);
    return pen.brackets(kind === 2 ? '[]' : '{}', indent, mayStack && random.chance(0.4), entry, {
      closer: `${indent} `,
    });
  };
  const mapping = (depth, indent) => {
    const merge =
      mappings.length > 0 && random.chance(0.3) ? `${indent}<<: *${random.pick(mappings)}\n` : '';
    return (
      merge +
      pen
        .times(
          1,
          4,
          () => `${pen.above(indent, '%: 1')}${indent}${pen.key()}:${value(depth, indent, false)}`,
        )
        .join('')
    );
  };
  const list = (depth, indent) =>
    pen
      .times(1, 3, () => `${pen.above(indent, '- %')}${indent}-${value(depth, indent, true)}`)
      .join('');
  /** What follows a colon or dash, to the end of its last line. */
  const value = (depth, indent, isItem) => {
    const kind = random.below(depth > 0 ? 10 : 6);
    const deeper = indent + ' '.repeat(isItem ? 2 : kind === 6 ? listStep : step);
    const name = linked && random.chance(0.25) ? `a${pen.count++}` : undefined;
    const anchor = name ? ` &${name}` : '';
    let text;
    if (kind < 3 && anchors.length > 0 && !name && random.chance(0.4))
      text = ` *${random.pick(anchors)}${pen.after()}\n`;
    else if (kind < 3)
      text = `${anchor}${random.chance(0.05) ? '' : ` ${scalar()}`}${pen.after()}\n`;
    else if (kind === 3)
      text = `${anchor} ${flow(2, indent, true, 2 + random.below(2))}${pen.after()}\n`;
    else if (kind === 4)
      text = `${anchor} ${random.pick(['|', '>-', '|+', '|-'])}${pen.after()}\n${deeper}t${pen.count++}\n\n${deeper}  # text\n`;
    else if (kind === 5)
      text = `${anchor}${random.pick([' one\n% two', ' "one\n% two"', `${pen.after()}\n%s${pen.count++}`]).replace('%', deeper)}\n`;
    else {
      const body = (kind === 6 ? list : mapping)(depth - 1, deeper);
      text =
        isItem && !name && /^ *[^\s#]/.test(body)
          ? body.slice(indent.length + 1)
          : `${anchor}${pen.after()}\n${body}`;
    }
    if (name) anchors.push(name);
    if (name && kind > 6) mappings.push(name);
    return text;
  };
  return (
    random.pick(['', '', '---\n', '%YAML 1.2\n---\n']) +
    mapping(3, '') +
    random.pick(['', '', '...\n', `\n${pen.comment()}\n`])
  );
}

function toml(random) {
  const pen = new Pen(random, '#');
  const key = () => random.pick(['%', '%', '%', '"%"', "'%'"]).replace('%', pen.key());
  const scalar = () =>
    random.pick([
      `"s${pen.count++}"`,
      `'s${pen.count++}'`,
      `${pen.count++}`,
      'true',
      '0o755',
      '1.10',
      '1_000',
      '1979-05-27',
      '07:32:00',
      '1979-05-27T07:32:00-08:00',
      '"""\n  a\n# text\n"""',
    ]);
  const pair = (depth, indent, mayStack) =>
    `${key()}${random.chance(0.15) ? `.${key()}` : ''} = ${value(depth, indent, mayStack)}`;
  const value = (depth, indent, mayStack) => {
    const kind = random.below(depth > 0 ? 5 : 3);
    if (kind === 3)
      return pen.brackets('[]', indent, mayStack && random.chance(0.5), (inner, stacked) =>
        value(depth - 1, inner, stacked),
      );
    return kind === 4
      ? pen.brackets('{}', indent, false, () => pair(depth - 1, indent, false))
      : scalar();
  };
  const indent = random.pick(['', '', '  ']);
  const statements = (margin) => {
    const dotted = key();
    return pen
      .times(
        0,
        4,
        () =>
          `${pen.above(margin, '% = 1')}${margin}${random.chance(0.2) ? `${dotted}.` : ''}${pair(2, margin, true)}${pen.after()}\n`,
      )
      .join('');
  };
  let paths = [[]];
  const section = (header) =>
    `${random.chance(0.8) ? '\n' : ''}${pen.above('')}${header}${pen.after()}\n${statements(indent)}`;
  const arrays = new Set();
  const sections = pen.times(0, 6, () => {
    const again = random.pick(paths.filter((path) => arrays.has(path)));
    if (again && random.chance(0.5)) {
      paths = paths.filter(
        (path) => path === again || !path.join('.').startsWith(`${again.join('.')}.`),
      );
      return section(`[[${again.join('.')}]]`);
    }
    const path = [...random.pick(paths), ...pen.times(1, random.chance(0.2) ? 2 : 1, pen.key)];
    paths.push(path);
    if (random.chance(0.3)) arrays.add(path);
    return section(arrays.has(path) ? `[[${path.join('.')}]]` : `[${path.join('.')}]`);
  });
  return statements('') + sections.join('');
}

/** A random document, now and then with CRLF or no final line end. */
export function randomDocument(random, format) {
  const text =
    format === 'yaml' ? yaml(random) : format === 'toml' ? toml(random) : json(random, format);
  const ended = random.chance(0.1) && !text.includes('|+') ? text.replace(/\n$/, '') : text;
  return random.chance(0.1) ? ended.replaceAll('\n', '\r\n') : ended;
}
