import { fs, paths } from '../base/builtins.js';
import { saveFile } from '../file/save.js';
import { literal } from './step-file.js';

function definitionSource(fileName: string): string {
  return `import { defineConfig } from 'dcfg';
import { z } from 'zod';

// In the app: new AppConfigIO(folder).read()
const AppConfigIO = defineConfig({
  fileName: ${literal(fileName)},
  schema: z.object({
    name: z.string().default('my-app').describe('The name of this installation'),
    logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info').describe('How much to log'),
    server: z.object({
      host: z.string().default('localhost').describe('The address to listen on'),
      port: z.int().min(1).max(65535).default(8080).describe('The port to listen on'),
    }),
  }),
  migrationsDir: new URL('./migrations', import.meta.url),
});

export default AppConfigIO;
`;
}

const README = `# Migrations

Each file named \`N_description\` is one step, and the steps run in the order of N.
\`dcfg new DESCRIPTION\` writes an empty one; \`dcfg generate DESCRIPTION\` drafts one from a change to the schema.
Never change a step that has been released: users' files have had it already.
`;

/**
 * Writes a definition and a migrations folder that work as they are. Gives the new files, the definition first.
 * It is an `.mjs` file, which loads whatever the project's module type.
 */
export function writeStarter(folder: string, file: string): string[] {
  const fileName = paths.relative(process.cwd(), file).split(paths.sep).join('/');
  const files = [
    ['dcfg.config.mjs', definitionSource(fileName)],
    ['migrations/README.md', README],
  ] as const;
  return files.flatMap(([name, text], index) => {
    const path = paths.join(folder, name);
    if (index > 0 && fs.existsSync(paths.dirname(path))) return [];
    saveFile({ file: path, bytes: Buffer.from(text), old: undefined });
    return [path];
  });
}
