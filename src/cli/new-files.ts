import { fs, paths } from '../base/builtins.js';
import { attempt } from '../file/attempt.js';
import { missingFolders } from '../file/durable.js';
import { saveFile } from '../file/save.js';

/** Creates files, and runs `work`. If either fails, the files and the folders made for them are taken back. */
export async function withNewFiles<T>(
  files: readonly (readonly [path: string, text: string])[],
  work: () => Promise<T>,
): Promise<T> {
  const undo: (() => void)[] = [];
  try {
    for (const [file, text] of files) {
      for (const folder of missingFolders(paths.dirname(file)).reverse())
        undo.push(() => fs.rmdirSync(folder));
      saveFile({ file, bytes: Buffer.from(text), old: undefined });
      undo.push(() => fs.unlinkSync(file));
    }
    return await work();
  } catch (error) {
    for (const step of undo.reverse()) attempt(step);
    throw error;
  }
}
