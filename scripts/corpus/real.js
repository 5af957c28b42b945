// Tries every kind of edit on real files, alone and in chains of migrations.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { defineConfig, editConfig, parseConfig } from 'dcfg';
import { z } from 'zod';
import { chooser, copy, KINDS, makeEdit } from '../../test/support/edits.js';
import { judge } from '../../test/support/judge.js';

const VALUES = [
  'plain',
  'two words',
  'off',
  'a # b: "c"',
  'line one\nline two\n',
  4242,
  0.125,
  false,
  ['x', 'y'],
  { inner: 1 },
];

/** Runs edits as the steps of one migration, then takes the version key out again. */
function migrated(text, format, edits) {
  const folder = mkdtempSync(join(tmpdir(), 'dcfg-corpus-'));
  try {
    writeFileSync(join(folder, 'file'), text);
    const migrations = Object.fromEntries(edits.map(({ change }, i) => [`${i + 1}_step`, change]));
    const Config = defineConfig({
      fileName: 'file',
      format,
      schema: z.looseObject({}),
      versionKey: 'dcfg_version',
      onWarning() {},
      migrations,
    });
    return editConfig(
      new Config(folder).migrate({ dryRun: true }).after,
      format,
      (data) => void delete data.dcfg_version,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function attempt(before, format, kinds, random) {
  const data = copy(parseConfig(before, format));
  const edits = kinds.flatMap((kind, i) => {
    const value = random.pick(kind === 'set' ? VALUES.slice(0, -2) : VALUES);
    const edit = makeEdit(kind, copy(data), random, `fresh_${i}`, value);
    edit?.apply(data);
    return edit ?? [];
  });
  if (edits.length === 0) return undefined;
  const what = edits.map(({ kind, at }) => `${kind} ${JSON.stringify(at)}`).join(', ');
  try {
    const after =
      kinds.length > 1
        ? migrated(before, format, edits)
        : editConfig(before, format, edits[0].change, { onWarning() {} });
    return {
      what,
      after,
      fault: judge({ before, after, format, edits, data, checkLines: kinds.length === 1 }),
    };
  } catch (error) {
    // A migration is meant to stop where it would compute from a tag that has no handler.
    if (/it needs the value of .* has no handler/.test(error.message)) return undefined;
    return { what, fault: error.message };
  }
}

/** One result for each edit tried on a file: `{ group, name, fault }`. */
export function* editRealFile(file, format, places, seed) {
  const before = readFileSync(file, 'utf8');
  const random = chooser(seed + before.length);
  const names = Object.keys(KINDS);
  const isMapping = parseConfig(before, format)?.constructor === Object;
  for (const group of isMapping ? [...names, 'chain'] : names) {
    for (let place = 0; place < places; place++) {
      const kinds = group === 'chain' ? [1, 2, 3].map(() => random.pick(names)) : [group];
      const result = attempt(before, format, kinds, random);
      if (result)
        yield {
          group,
          name: `${basename(file)}: ${result.what}`,
          fault: result.fault,
          before,
          after: result.after,
        };
    }
  }
}
