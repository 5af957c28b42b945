import { randomUUID } from 'node:crypto';
import { move, needs, setDefault } from 'dcfg';
import { field } from 'dcfg/fields';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { evolving, problemsAfter } from '../support/evolving.js';

const { int, string, object, array } = z;

describe('a new required key', () => {
  const from = z.email().describe('The sender of mail');

  test('fails verify until a step needs it, also if a later one moves it', async () => {
    const after = { smtp: object({ from }) };
    expect([
      await problemsAfter({}, after, [[]]),
      await problemsAfter({}, after, [[needs('smtp.from', 'why')]]),
      await problemsAfter({}, after, [[needs('smtp', 'why')]]),
      await problemsAfter({}, after, [[needs('sender', 'why')], [move('sender', 'smtp.from')]]),
    ]).toEqual([[expect.stringMatching(/^error: smtp.from: this key is required/)], [], [], []]);
  });

  test('is supplied in each item, as the file spells its keys, and whatever its pattern', async () => {
    const peer = { hostName: string() };
    const problems = await problemsAfter(
      { peerList: array(object(peer)) },
      { peerList: array(object({ ...peer, zoneId: string().regex(/^(a|b)x\1$/) })) },
      [[needs('peerList.*.zoneId', 'why')]],
      { keyCase: 'snake' },
    );
    expect(problems.filter((line) => !line.startsWith('note'))).toEqual([]);
  });

  test('is not supplied to files that had it, nor is another key', async () => {
    const app = evolving();
    const migrations = { '1_need': [needs('from', 'why')] };
    await app.generate(object({}));
    await app.generate(object({ from }), { migrations });
    migrations['2_lose'] = (data) => void delete data.from;
    const schema = object({ from, to: string() });
    await app.generate(schema, { migrations });
    const { problems } = await app.verify(schema, { migrations });
    expect(problems.map(({ severity, path, sample }) => [severity, path, sample])).toEqual([
      ['error', 'from', 'the minimal sample of version 1'],
      ['error', 'to', 'the minimal sample of version 0'],
    ]);
  });

  test('is drafted as needs if the author says so, and a gap offers that', async () => {
    const after = object({ from, token: field.secret() });
    const [asked, silent] = [evolving(), evolving()];
    for (const app of [asked, silent]) await app.generate(object({}));
    const { changes } = await asked.generate(
      after,
      {},
      { input: async () => '?', choose: async () => 0 },
    );
    await silent.generate(after);
    expect([changes.map(({ code }) => code), await asked.problems(after)]).toEqual([
      ["needs('from', 'The sender of mail')", "needs('token', 'It has no default')"],
      [],
    ]);
    expect(silent.read('m/1_change.mjs')).toContain("//   needs('from', 'The sender of mail'),");
  });
});

describe('a value that is made once', () => {
  const OLD = { port: int().default(80), maxSize: int().optional() };

  test('needs no step, is not missed, and is never made by generate or verify', async () => {
    let calls = 0;
    const id = z.uuid().meta({ generate: () => String(++calls) });
    const app = evolving();
    await app.generate(object(OLD));
    const refreshed = await app.generate(object({ ...OLD, id }));
    const schema = object({ maxSize: OLD.maxSize, server: object({ port: OLD.port }), id });
    const drafted = await app.generate(schema);
    expect([refreshed.outcome, drafted.changes.length, await app.problems(schema), calls]).toEqual([
      'refreshed',
      1,
      [],
      0,
    ]);
  });

  test.each([
    [
      'a function',
      (data) => {
        data.id ??= randomUUID();
      },
    ],
    [
      'the clock',
      (data) => {
        data.id ??= String(process.hrtime.bigint());
      },
    ],
    ['setDefault', [setDefault('id', randomUUID())]],
  ])('by %s draws no warning', async (_, step) => {
    for (const id of [string(), string().optional(), string().default(() => randomUUID())])
      expect(await problemsAfter(OLD, { ...OLD, id }, [step], { baseFiles: ['base.yml'] })).toEqual(
        [],
      );
  });

  test('does not hide that another key is misread, or by which step', async () => {
    const identify = (data) => {
      data.id ??= randomUUID();
    };
    const grow = (data) => {
      if (data.port) data.nextPort = data.port + 1;
      delete data.port;
    };
    const after = { nextPort: int().optional(), id: string() };
    expect(await problemsAfter({ port: int() }, after, [identify, grow])).toEqual([
      expect.stringMatching(
        /"port" is typed as "11", "nextPort" comes out differently from 2_step/,
      ),
    ]);
  });
});
