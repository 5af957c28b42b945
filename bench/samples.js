// The files that the benchmark reads, and their schemas.

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Sections of five keys under one key. 14 of them make a file of 100 lines, and 20,000 one of 2 MB. */
export function sections(count) {
  const section = (i) => ({
    host: `h${i}.example`,
    port: 1024 + i,
    tls: i % 2 === 0,
    weight: 0.5,
    tags: ['a', 'b'],
  });
  return {
    name: 'bench',
    sections: Object.fromEntries(range(count).map((i) => [`s${i}`, section(i)])),
  };
}

/** The schema of `sections`. */
export function schemaOf(z) {
  const section = z.object({
    host: z.string(),
    port: z.int().min(1).max(65535),
    tls: z.boolean().default(false),
    weight: z.number(),
    tags: z.array(z.string()),
  });
  return z.object({ name: z.string(), sections: z.record(z.string(), section) });
}

/** `sections` as YAML, with a comment on each. */
export function yamlOf({ name, sections }) {
  const lines = (section) =>
    Object.entries(section)
      .map(
        ([key, value]) => `    ${key}: ${Array.isArray(value) ? `[${value.join(', ')}]` : value}\n`,
      )
      .join('');
  return `name: ${name}\nsections:\n${Object.entries(sections)
    .map(([key, section]) => `  # ${key}\n  ${key}:\n${lines(section)}`)
    .join('')}`;
}

const WRITERS = {
  yaml: {
    keys: (keys) => keys.map((key) => `${key}: true # ${key}\n`).join(''),
    list: (ids) => `list:\n${ids.map((id) => `  - id: ${id} # ${id}\n`).join('')}`,
  },
  toml: {
    keys: (keys) => keys.map((key) => `${key} = true # ${key}\n`).join(''),
    list: (ids) => ids.map((id) => `[[list]]\nid = ${id} # ${id}\n`).join(''),
  },
  json5: {
    keys: (keys) => `{\n${keys.map((key) => `  ${key}: true, // ${key}\n`).join('')}}\n`,
    list: (ids) =>
      `{\n  list: [\n${ids.map((id) => `    { id: ${id} }, // ${id}\n`).join('')}  ],\n}\n`,
  },
};

/** The text and the steps of a piece of work that grows with `size`. */
export function growing(what, format, size, { move }) {
  const keys = range(size).map((i) => `key${i}`);
  const { keys: flat, list } = WRITERS[format];
  const renameAll = (data) =>
    Object.fromEntries(Object.entries(data).map(([key, value]) => [`new_${key}`, value]));
  const reverse = (data) => {
    data.list = data.list.map(({ id }) => ({ name: id })).reverse();
  };
  const count = (data) => {
    data.count = (data.count ?? 0) + 1;
  };
  return {
    keys: () => [flat(keys), [renameAll]],
    'list items': () => [list(range(size)), [reverse]],
    moves: () => [flat(keys), [keys.map((key, i) => move(key, `group${i % 10}.${key}`))]],
    'pending steps': () => [flat(keys.slice(0, 20)), keys.map(() => count)],
  }[what]();
}
