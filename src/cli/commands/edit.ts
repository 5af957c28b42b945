import { fs, paths } from '../../base/builtins.js';
import { ConfigError } from '../../base/errors.js';
import { formatPath } from '../../base/key-path.js';
import { runAsync } from '../../base/task.js';
import type { Definition } from '../../definition/definition.js';
import { loadBytes, loadFile } from '../../file/load.js';
import type { Document } from '../../layers/document.js';
import { check } from '../../read/check.js';
import { notFound, openDocument, toDocument } from '../../store/open.js';
import { documentOfBytes, replaceUnchanged, withContent } from '../../store/replace.js';
import { isSameAround } from '../../store/section.js';
import { template } from '../../templates/template.js';
import { terminalAsker } from '../ask.js';
import { hasFile } from '../choose-file.js';
import { defineCommand, FILE, SCOPE } from '../command.js';
import { fail, PROBLEM, showIssue, shown, tell } from '../output.js';
import { definitionOf } from '../project.js';

/** The editor is a shell command, as in git. The file's name is an argument, and never a part of that. */
function runEditor(file: string): void {
  const isWindows = process.platform === 'win32';
  const editor = process.env.VISUAL || process.env.EDITOR || (isWindows ? 'notepad' : 'vi');
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { status, signal } = isWindows
    ? spawnSync(`${editor} "%DCFG_FILE%"`, {
        shell: true,
        stdio: 'inherit',
        env: { ...process.env, DCFG_FILE: file },
      })
    : spawnSync('/bin/sh', ['-c', `${editor} "$@"`, editor, file], { stdio: 'inherit' });
  if (status === 127)
    throw new ConfigError(
      'DEFINITION',
      `the editor "${editor}" was not found. Set VISUAL or EDITOR`,
    );
  if (status !== 0)
    throw new ConfigError(
      'IO',
      `the editor ended with ${signal ?? `exit code ${status}`}, so the file was not changed`,
    );
}

/** The copy, read in the file's place. Of a file with a section, only that may differ from how it was at the `start`. */
function openCopy(definition: Definition, copy: string, start: Buffer): Document {
  const { file, limits } = definition;
  const document = toDocument(definition, loadFile(copy, limits.size));
  if (
    !file.section ||
    isSameAround(documentOfBytes(definition, start), document.files[0], file.section)
  )
    return document;
  const reason = `only the section ${formatPath(file.section)} may be changed here, and the edit changes more`;
  throw new ConfigError('EDIT', reason, { file: file.path });
}

/** Edits the copy until it is valid or its author gives up. Tells which. */
async function editUntilValid(
  definition: Definition,
  copy: string,
  start: Buffer,
): Promise<boolean> {
  for (;;) {
    runEditor(copy);
    const issues = await runAsync(check(definition, () => openCopy(definition, copy, start)));
    for (const issue of issues)
      showIssue(issue.file === copy ? { ...issue, file: definition.file.path } : issue);
    if (issues.every(({ severity }) => severity !== 'error')) return true;
    if (!(await terminalAsker()?.confirm('Edit it again?'))) return false;
  }
}

/** `edit`. */
export const editCommand = defineCommand<{ file?: string }>(
  {
    synopsis: 'edit',
    summary: 'Edit the file, and install the edit only if it is valid',
    details: 'Opens a copy in $VISUAL or $EDITOR. A rejected edit is kept.',
    options: [FILE, SCOPE],
    examples: ['', '--file ./app.yml'],
  },
  async ({ flags, project }) => {
    const definition = definitionOf(await project(), flags.file);
    const {
      file: { path: file },
      options,
    } = definition;
    const old = loadBytes(file);
    if (!old && !options.schema) throw notFound(definition.file);
    // A default in one scope's file would hide what the scopes under it set.
    const first = (): Buffer => {
      const text = template(definition, { commented: definition.files.length > 1 });
      return withContent(definition, openDocument(definition), text).stored?.bytes as Buffer;
    };
    const start = old && (hasFile(definition) || !options.schema) ? old : first();
    const folder = fs.mkdtempSync(
      paths.join(process.getBuiltinModule('node:os').tmpdir(), 'dcfg-edit-'),
    );
    const copy = paths.join(folder, paths.basename(file));
    fs.writeFileSync(copy, start, { mode: 0o600 });
    let installed = false;
    try {
      if (!(await editUntilValid(definition, copy, start))) return fail(PROBLEM);
      const bytes = loadBytes(copy) ?? start;
      const backup =
        !old?.equals(bytes) && (await runAsync(replaceUnchanged(definition, old, bytes)));
      installed = true;
      tell(shown(`${file}: ${old?.equals(bytes) ? 'not changed' : 'saved'}`));
      if (backup) tell(shown(`  The old file is kept as ${backup}`));
    } finally {
      if (installed || (loadBytes(copy) ?? start).equals(start))
        fs.rmSync(folder, { recursive: true, force: true });
      else tell(shown(`${file} was not changed. Your edit is kept in ${copy}`));
    }
  },
);
