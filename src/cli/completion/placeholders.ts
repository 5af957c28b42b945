import { parsePath } from '../../base/key-path.js';
import { MAIN } from '../../definition/options.js';
import { shapesAt } from '../../schema/navigate.js';
import { definitionOf, type Project } from '../project.js';
import type { LineSoFar, Offer } from './offer.js';
import { SHELLS } from './scripts.js';
import { suggestKeys, suggestValues } from './suggest.js';

const among =
  (...words: string[]) =>
  async (): Promise<Offer> =>
    words.map((word) => ({ word }));

/** What may stand for each placeholder in the usage of dcfg's commands. Any other is a file. */
export const PLACEHOLDERS: Record<
  string,
  (line: LineSoFar, project: () => Promise<Project>) => Promise<Offer>
> = {
  key: async ({ flags, typed }, project) =>
    suggestKeys(definitionOf(await project(), flags.file), typed),
  value: async ({ args: [key = ''], flags, typed }, project) =>
    suggestValues(shapesAt(definitionOf(await project(), flags.file).shape, parsePath(key)), typed),
  version: async (_, project) =>
    [0, ...definitionOf(await project()).steps.map(({ number }) => number)].map((number) => ({
      word: String(number),
    })),
  scope: async (_, project) => {
    const { scopes = {} } = (await project()).options;
    return [...new Set([...Object.keys(scopes), MAIN])].map((word) => ({ word }));
  },
  format: among('yaml', 'json', 'jsonc', 'json5', 'toml', 'junk'),
  draft: among('draft-2020-12', 'draft-07', 'draft-04'),
  shell: among(...SHELLS),
  description: among(),
};
