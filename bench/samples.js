// The files that the benchmark reads, and their schemas.

/** The numbers from 0 to `count`, less one. */
export const range = (count) => Array.from({ length: count }, (_, i) => i);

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

/** `sections` as TOML, with a comment on each. */
export function tomlOf({ name, sections }) {
  const lines = (section) =>
    Object.entries(section)
      .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
      .join('');
  return `name = "${name}"\n${Object.entries(sections)
    .map(([key, section]) => `# ${key}\n[sections.${key}]\n${lines(section)}`)
    .join('')}`;
}

function blockOf(data, indent = '') {
  const after = (value) =>
    typeof value === 'object' ? `\n${blockOf(value, `${indent}  `)}` : ` ${value}\n`;
  return Object.entries(data)
    .map(([key, value]) => `${indent}${key}:${after(value)}`)
    .join('');
}

/** For each format: a text of `flat` keys, of a `list` of mappings, or of `nested` mappings. */
export const WRITERS = {
  yaml: {
    flat: (keys) => keys.map((key) => `${key}: true # ${key}\n`).join(''),
    list: (ids) => `list:\n${ids.map((id) => `  - id: ${id} # ${id}\n`).join('')}`,
    nested: blockOf,
  },
  toml: {
    flat: (keys) => keys.map((key) => `${key} = true # ${key}\n`).join(''),
    list: (ids) => ids.map((id) => `[[list]]\nid = ${id} # ${id}\n`).join(''),
  },
  json5: {
    flat: (keys) => `{\n${keys.map((key) => `  ${key}: true, // ${key}\n`).join('')}}\n`,
    list: (ids) =>
      `{\n  list: [\n${ids.map((id) => `    { id: ${id} }, // ${id}\n`).join('')}  ],\n}\n`,
  },
  json: { flat: (keys) => `{\n${keys.map((key) => `  "${key}": true`).join(',\n')}\n}\n` },
};

const FIELDS = [
  'z.string().optional()',
  'z.boolean().default(false)',
  'z.int().min(1).max(65535).default(80)',
  "z.enum(['off', 'low', 'high', 'auto']).optional()",
  'z.array(z.string()).default([])',
  'z.union([z.boolean(), z.string(), z.number()]).optional()',
  'z.record(z.string(), z.number().positive()).optional()',
  'z.url().optional()',
  'z.number().min(0).max(1).nullable().optional()',
  'z.string().regex(/^[a-z]+$/).optional()',
];

/** The source of a schema with this many keys of everyday kinds, in sections three deep. */
export function largeSchema(keys) {
  const object = (members) => `z.strictObject({ ${members.map((each, i) => `key${i}: ${each}`)} })`;
  const group = object(range(10).map(() => `${object(FIELDS)}.optional()`));
  return object(range(keys / 100).map(() => `${group}.optional()`));
}

/** A file of 100 lines for that schema. */
export function fewOfMany() {
  const leaves = {
    key0: 'text',
    key1: true,
    key2: 8080,
    key3: 'low',
    key5: 1,
    key8: 0.5,
    key9: 'abc',
  };
  const group = { key0: leaves, key1: leaves, key2: leaves };
  return blockOf({ key0: group, key1: group, key2: group, key3: group });
}

/** The source of a definition with that schema. */
export function largeDefinition(keys) {
  return `import { defineConfig } from '${new URL('../dist/index.mjs', import.meta.url)}';
import { z } from '${import.meta.resolve('zod')}';
const schema = ${largeSchema(keys)};
export default defineConfig({ fileName: 'app.yml', schema, migrationsDir: new URL('./steps', import.meta.url) });
`;
}
