import { fs, paths } from '../../base/builtins.js';
import { peek } from '../../file/attempt.js';
import { literal, specifierOf, starterExtension, zodModuleIn } from './source-style.js';
import { indexIn, indexSource } from './step-index.js';

function definitionSource(
  fileName: string,
  format: string | undefined,
  zod: string,
  index: string,
): string {
  return `import { defineConfig } from 'dcfg';
import { z } from '${zod}';
import migrations from ${literal(index)};

// In the app: new AppConfigIO(folder).read()
const AppConfigIO = defineConfig({
  fileName: ${literal(fileName)},${format ? `\n  format: ${literal(format)},` : ''}
  schema: z.object({
    name: z.string().default('my-app').describe('The name of this installation'),
    logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info').describe('How much to log'),
    server: z.object({
      host: z.string().default('localhost').describe('The address to listen on'),
      port: z.int().min(1).max(65535).default(8080).describe('The port to listen on'),
    }),
  }),
  migrations,
});

export default AppConfigIO;
`;
}

const README = `# Migrations

Each file named \`N_description\` is one step, and the steps run in the order of N.
\`dcfg new DESCRIPTION\` writes an empty one; \`dcfg generate DESCRIPTION\` drafts one from a change to the schema.
Both keep the index module, by which the steps get into the app. Run \`dcfg generate\` after adding or deleting one by hand.
Never change a step that has been released: users' files have had it already.
`;

/** Whether a folder is missing or holds only dcfg's steps. A database's migrations often have the same names. */
function isFreeForSteps(folder: string): boolean {
  const isForeign = (name: string): boolean =>
    name.startsWith('index.') ||
    (/^\d/.test(name) &&
      !/\bdcfg\b|\bmigrate\b|"op"/.test(
        peek(() => fs.readFileSync(paths.join(folder, name), 'utf8')) ?? '',
      ));
  return indexIn(folder) !== undefined || !peek(() => fs.readdirSync(folder))?.some(isForeign);
}

/**
 * The paths and texts of a definition and a migrations folder that work as they are, the definition first.
 */
export function starterFiles(
  folder: string,
  file: string,
  format?: string,
): [path: string, text: string][] {
  const fileName = paths.relative(process.cwd(), file).split(paths.sep).join('/');
  const extension = starterExtension(folder);
  const usual = paths.join(folder, 'migrations');
  const steps = isFreeForSteps(usual) ? usual : paths.join(folder, 'config-migrations');
  const definition = paths.join(folder, `dcfg.config${extension}`);
  const index = indexIn(steps) ?? paths.join(steps, `index${extension}`);
  const others: [string, string][] = [
    [index, indexSource(index)],
    [paths.join(steps, 'README.md'), README],
  ];
  return [
    [
      definition,
      definitionSource(fileName, format, zodModuleIn(folder), specifierOf(index, definition)),
    ],
    ...others.filter(([path]) => !fs.existsSync(path)),
  ];
}
