// Finds keys and comments with other code than the editor's, so that the two can disagree.
import { parseTOML } from 'toml-eslint-parser';
import { isMap, isSeq, Lexer, parseDocument } from 'yaml';

function yamlPositions(text) {
  const [entries, comments] = [[], []];
  let [offset, inScalar] = [0, false];
  for (const token of new Lexer().lex(text)) {
    const isMark = ['\x02', '\x18', '\x1f'].includes(token);
    if (token[0] === '#' && !inScalar) comments.push({ start: offset, end: offset + token.length });
    inScalar = token === '\x1f';
    offset += isMark ? 0 : token.length;
  }
  const visit = (node, path) => {
    if (!isMap(node) && !isSeq(node))
      return node?.range[0] + text.slice(node?.range[0], node?.range[1]).trimEnd().length;
    let last = 0;
    for (const [index, item] of node.items.entries()) {
      const tokens = node.srcToken?.items?.filter((each) =>
        each.start.some(({ type }) => type === 'seq-item-ind'),
      );
      const dash = tokens?.[index]?.start.find(({ type }) => type === 'seq-item-ind');
      const [key, value] = isMap(node)
        ? [String(item.key.source ?? item.key.value), item.value]
        : [index, item];
      const [content] = (isMap(node) ? item.key : item).range;
      const start =
        dash?.offset ??
        content -
          /(?:(?<![^\s[{,])[&!][^\s,]* +)*$/.exec(text.slice(Math.max(0, content - 80), content))[0]
            .length;
      const entry = { path: [...path, key], start, flow: Boolean(node.flow) };
      entries.push(entry);
      const isEmpty = !value || value.range[0] === value.range[1];
      entry.end = isEmpty
        ? isMap(node)
          ? item.key.range[1]
          : start + 1
        : visit(value, entry.path);
      last = entry.end;
    }
    return node.flow ? node.range[1] : last;
  };
  visit(parseDocument(text, { keepSourceTokens: true, uniqueKeys: false }).contents, []);
  return { entries, comments };
}

function tomlPositions(text) {
  const program = parseTOML(text, { tomlVersion: '1.1' });
  const entries = [];
  const add = (path, node, value, flow) => {
    entries.push({ path, start: node.range[0], end: node.range[1], flow });
    for (const [index, item] of value.elements?.entries() ?? [])
      add([...path, index], item, item, true);
    for (const pair of value.body ?? []) addPair(path, pair, true);
  };
  const addPair = (path, pair, flow) =>
    add([...path, ...pair.key.keys.map((key) => key.name ?? key.value)], pair, pair.value, flow);
  for (const item of program.body[0].body) {
    if (item.type === 'TOMLKeyValue') addPair([], item, false);
    else {
      entries.push({
        path: item.resolvedKey,
        start: item.range[0],
        end: item.key.range[1],
        reach: item.range[1],
      });
      for (const pair of item.body) addPair(item.resolvedKey, pair, false);
    }
  }
  return { entries, comments: program.comments.map(({ range: [start, end] }) => ({ start, end })) };
}

const JSON_TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|[{}[\]:,]|[^\s{}[\]:,/]+/g;

function jsonPositions(text, parse) {
  const all = [...text.matchAll(JSON_TOKEN)].map((match) => ({
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));
  const tokens = all.filter((token) => token.text[0] !== '/').reverse();
  const entries = [];
  const visit = (path) => {
    const opener = tokens.pop();
    if (opener.text !== '{' && opener.text !== '[') return opener.end;
    for (let index = 0; !/^[\]}]$/.test(tokens.at(-1).text); index++) {
      const { start, text: name } = tokens.at(-1);
      const key = opener.text === '[' ? index : Object.keys(parse(`{${name}:0}`))[0];
      if (opener.text === '{') tokens.length -= 2;
      const entry = { path: [...path, key], start, flow: true };
      entries.push(entry);
      entry.end = visit(entry.path);
      if (tokens.at(-1).text === ',') tokens.pop();
    }
    return tokens.pop().end;
  };
  if (tokens.length > 0) visit([]);
  return { entries, comments: all.filter((token) => token.text[0] === '/') };
}

/** Each key and item as `{ path, start, end }`, outermost first, and each comment as `{ start, end }`. */
export function positionsIn(text, format, parseJson5) {
  if (format === 'yaml') return yamlPositions(text);
  return format === 'toml' ? tomlPositions(text) : jsonPositions(text, parseJson5);
}
