import { expect, test } from 'vitest';
import { z } from 'zod';
import { z as oldest } from 'zod-oldest';
import { config } from '../support/scratch.js';

/** A section whose default has a value that no input gives. */
function section(zod) {
  const name = zod.string().transform((text) => text.toUpperCase());
  const port = zod.number();
  const server = zod.object({ name, port }).default({ name: 'lower', port: 80 });
  return { name, schema: zod.object({ server }), server };
}

test.each([
  ['zod', z, ({ schema }) => schema],
  ['the oldest zod', oldest, ({ schema }) => schema],
  ['a compiled schema', z, ({ schema }) => z.compile(schema)],
  ['a compiled part', z, ({ server }) => z.object({ server: z.compile(server) })],
  ['a lazy schema', z, ({ schema }) => z.lazy(() => schema)],
  ['an intersection', z, ({ schema }) => schema.and(z.object({}))],
  ['a union', z, ({ schema }) => z.union([z.object({ other: z.int() }), schema])],
])(
  "a default that no input gives passes untouched through %s, which stays the app's",
  (_, zod, wrap) => {
    const parts = section(zod);
    const schema = wrap(parts);
    const runs = () => [schema, ...Object.values(parts)].map((part) => part._zod.run);
    const before = runs();
    expect(config('server: {port: 1}\n', { schema }).io.read()).toEqual({
      server: { name: 'lower', port: 1 },
    });
    expect(runs()).toEqual(before);
  },
);

test('it passes at each level of a schema that lies in itself', () => {
  const Node = z.object({
    server: section(z).server,
    get next() {
      return Node.optional();
    },
  });
  const server = { name: 'lower', port: 1 };
  expect(
    config('server: {port: 1}\nnext: {server: {port: 1}}\n', { schema: Node }).io.read(),
  ).toEqual({ server, next: { server } });
});
