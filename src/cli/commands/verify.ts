import { count } from '../../base/text.js';
import { verify } from '../../evolve/verify/verify.js';
import { defineCommand, JSON_OUTPUT } from '../command.js';
import { printDiff, unifiedDiff } from '../diff.js';
import { fail, PROBLEM, paint, print, printJson, shown } from '../output.js';
import { definitionOf, needDefinition } from '../project.js';
import { loadWithSteps } from '../steps-folder.js';

const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

/** `verify`. */
export const verifyCommand = defineCommand<{ json?: boolean }>(
  {
    synopsis: 'verify',
    summary: 'Check that files of every past version reach the latest',
    details:
      'For CI. Compares the schema with its snapshot, migrates samples of each snapshot, and runs the fixtures. Writes nothing.',
    options: [JSON_OUTPUT],
    examples: [''],
  },
  async (call) => {
    const { flags } = call;
    const project = await loadWithSteps(call, 'leave');
    needDefinition(project);
    const verification = await verify(definitionOf(project));
    const { problems, snapshots, samples, fixtures } = verification;
    const failed = fixtures.filter(({ fault }) => fault);
    const errors = problems.filter(({ severity }) => severity === 'error').length + failed.length;
    if (errors > 0) fail(PROBLEM);
    if (flags.json) return printJson({ ok: errors === 0, ...verification });
    for (const { severity, path, message, sample } of problems) {
      const key = path && !message.includes(`"${path}"`) ? `${path}: ` : '';
      print(
        `${paint(COLOURS[severity], `${severity}:`)} ${shown(key + message)}${sample && severity === 'error' ? paint('dim', shown(`\n  in ${sample}`)) : ''}`,
      );
    }
    for (const { file, fault, expected = '', actual = '' } of failed) {
      print(`${paint('red', 'error:')} ${shown(`${file}: ${fault}`)}`);
      printDiff(await unifiedDiff(file, expected, actual));
    }
    print(
      `${count(snapshots, 'snapshot')}, ${count(samples, 'sample')}, ${count(fixtures.length, 'fixture')}: ${errors > 0 ? count(errors, 'error') : 'no errors'}`,
    );
  },
);
