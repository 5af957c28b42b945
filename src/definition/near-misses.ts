import { fs, paths } from '../base/builtins.js';
import { fileWarning, type Issue } from '../base/errors.js';

const KINDRED_EXTENSIONS = [
  ['.yml', '.yaml'],
  ['.json', '.jsonc', '.json5'],
];

/** For a missing file, a warning of one beside it whose name differs only as `app.yaml` does from `app.yml`. */
export function nearMisses(missing: string): Issue[] {
  const extension = paths.extname(missing);
  return (KINDRED_EXTENSIONS.find((group) => group.includes(extension)) ?? [])
    .map((other) => missing.slice(0, -extension.length) + other)
    .filter((file) => file !== missing && fs.existsSync(file))
    .map((file) =>
      fileWarning(file, `it is ignored. Rename it to ${paths.basename(missing)} to have it read`),
    );
}
