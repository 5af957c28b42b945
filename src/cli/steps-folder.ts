import { fs, paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { isTypeScript } from '../evolve/draft/source-style.js';
import { moduleExtension } from '../evolve/draft/step-file.js';
import {
  indexImportedBy,
  indexIn,
  isStale,
  refreshIndex,
  STALE,
} from '../evolve/draft/step-index.js';
import { migrationsFolder } from '../evolve/snapshots/snapshots.js';
import { peek } from '../file/attempt.js';
import { INDEX_FILE } from '../migrate/catalog.js';
import type { Call } from './command.js';
import { moduleOf, type ProjectFlags } from './find-project.js';
import { shown, tell } from './output.js';
import type { Project } from './project.js';

function mend(index: string): void {
  if (refreshIndex(index)) tell(shown(`Updated ${index}.`));
}

/** Loads a project with the folder of its steps as `migrationsDir`, also if it only imports their index. */
export async function loadWithSteps(
  { flags, project: load }: Call<unknown>,
  staleIndex: 'mend' | 'leave',
): Promise<Project> {
  const module = moduleOf(flags as ProjectFlags);
  const imported = module && peek(() => indexImportedBy(module));
  // A definition cannot be loaded while its index imports a step that has been deleted or renumbered.
  if (imported && staleIndex === 'mend') mend(imported);
  const project = await load().catch((error: unknown) => {
    throw imported && isStale(imported)
      ? new ConfigError('MIGRATION', `${imported} ${STALE}`)
      : error;
  });
  const { options } = project;
  const index = options.migrationsDir === undefined ? imported : indexIn(migrationsFolder(options));
  if (!index) return project;
  if (staleIndex === 'mend') mend(index);
  return { ...project, options: { ...options, migrationsDir: paths.dirname(index) } };
}

/** Gives a project's folder of steps an index, unless it has one. */
export function addIndex({ options, module = '' }: Project): void {
  const folder = migrationsFolder(options);
  if (indexIn(folder)) return;
  const own = fs.readdirSync(folder).find((name) => INDEX_FILE.test(name));
  if (own)
    throw new ConfigError('DEFINITION', 'dcfg did not write this file. Rename it to make room', {
      file: paths.join(folder, own),
    });
  const extension = isTypeScript(module) ? paths.extname(module) : moduleExtension(folder, module);
  const index = paths.join(folder, `index${extension}`);
  refreshIndex(index);
  tell(
    shown(
      `Wrote ${index}. In the definition, give its default export as "migrations", in place of "migrationsDir".`,
    ),
  );
}
