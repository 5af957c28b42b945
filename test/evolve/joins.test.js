import { append, defineStep, transform } from 'dcfg';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { problemsAfter } from '../support/evolving.js';

const { int, string, object, array } = z;

describe('a step that joins keys', () => {
  const OLD = { name: string().optional(), host: string().optional(), port: int().optional() };
  const NEW = { name: string().optional(), url: string().optional() };
  const join = defineStep({
    reads: object(OLD),
    up({ host, port, ...rest }) {
      return (host ?? port) === undefined
        ? rest
        : { ...rest, url: `${host ?? 'localhost'}:${port ?? 80}` };
    },
  });
  const SEVERAL = { scopes: { user: 'user.yml' } };
  const ofFiles = (problems) => problems.filter((line) => line.includes('one by one'));

  test.each([
    SEVERAL,
    { baseFiles: ['a.yml'] },
    { overrideFiles: ['a.yml'] },
    { extendsKey: 'extends' },
  ])('is a warning with %o', async (options) => {
    expect(await problemsAfter(OLD, NEW, [join], options)).toEqual([
      expect.stringMatching(/^warning: url: 1_step joins "host" and "port" into it/),
    ]);
  });

  test('is none with one file, or with files that the steps see as one', async () => {
    for (const options of [{}, { includeKey: '$include' }])
      expect(await problemsAfter(OLD, NEW, [join], options)).toEqual([]);
  });

  test('is found in a transform of a section, unless one file gives all of that', async () => {
    const step = [transform('db', ({ host, port }) => ({ url: `${host}:${port}` }))];
    const problems = (meta) =>
      problemsAfter({ db: object(OLD) }, { db: object(NEW).meta(meta) }, [step], SEVERAL);
    expect([ofFiles(await problems({})), ofFiles(await problems({ merge: 'replace' }))]).toEqual([
      [expect.stringContaining('joins "db.host" and "db.port"')],
      [],
    ]);
  });

  test('is found in an append, unless the lists of all files are joined', async () => {
    const list = array(string()).optional();
    const problems = (skip) =>
      problemsAfter({ dirs: list, skip: list }, { skip }, [[append('dirs', 'skip')]], SEVERAL);
    expect([await problems(list), await problems(list.meta({ merge: 'append' }))]).toEqual([
      [expect.stringContaining('joins "dirs" and "skip"')],
      [],
    ]);
  });

  test('is told apart from one that converts each key by itself, or fails on a part', async () => {
    const before = { a: int(), b: int() };
    const problems = async (step) => ofFiles(await problemsAfter(before, before, [step], SEVERAL));
    expect([
      await problems([transform('a', (n) => n * 2), transform('b', (n) => n * 3)]),
      await problems((data) => {
        data.a = (data.a ?? 5) * 2;
      }),
      await problems((data) => {
        data.a = Number(data.a.toFixed()) * 2;
      }),
    ]).toEqual([
      [],
      [expect.stringContaining('also sets it in a file that lacks "a"')],
      [expect.stringContaining('on a file that has only some of the keys')],
    ]);
  });
});
