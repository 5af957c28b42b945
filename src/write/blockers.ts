import { type ConfigError, ValidationError } from '../base/errors.js';
import { formatPath, startsWith } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Finding } from '../layers/setting.js';
import type { Evaluation } from '../read/evaluate.js';
import { misread } from '../read/read-back.js';
import { issuesOf } from '../read/report.js';
import { spoiledBy } from '../read/upgrade/step-faults.js';
import { hasSecrets } from '../schema/shape.js';
import { withoutSecrets } from './misplaced-secrets.js';
import type { Patch } from './patcher.js';
import type { Intent } from './verdict.js';

/** Whether an error stops a write. It `isOld` if the file had it before. */
export type Blocks = (finding: Finding, evaluation: Evaluation, isOld: boolean) => boolean;

/** A finding in a form that is the same before and after a change to another key. */
function identify({ path, message }: Finding): string {
  return formatPath(path) + message;
}

/** Tells which findings about a patched file stand in the way of saving it. */
export class Blockers {
  private readonly old: Set<string>;

  constructor(
    private readonly file: string,
    before: Evaluation,
    private readonly blocks: Blocks,
  ) {
    // To write what a pending step has made invalid would lose what the user typed, so that counts as new.
    const spoiled = new Set(spoiledBy(before));
    this.old = new Set(before.findings.filter((each) => !spoiled.has(each)).map(identify));
  }

  /** The errors that stop a patch. `invalidValues` lets a file keep a bad value, and not gain one. */
  errorsIn(patch: Patch, evaluation: Evaluation): Finding[] {
    const rejected = new PathSet(patch.findings.map(({ path }) => path));
    const found = evaluation.findings.filter((finding) => {
      const isOld = this.old.has(identify(finding));
      const isError = finding.severity === 'error' || (finding.tolerated === true && !isOld);
      return isError && !rejected.touches(finding.path) && this.blocks(finding, evaluation, isOld);
    });
    return [...patch.findings, ...found].map((finding) => ({
      ...finding,
      severity: 'error',
      tolerated: false,
    }));
  }

  /** The error for a patch that sets a key which this file's scope may not set. */
  barredIn({ changed }: Patch, { findings }: Evaluation): ConfigError | undefined {
    const written = new PathSet(changed);
    const barred = findings.find((finding) => {
      const { ignored, cell, path } = finding;
      if (!ignored || cell?.layer.file !== this.file || !written.touches(path)) return false;
      return !this.old.has(identify(finding)) || changed.some((each) => startsWith(each, path));
    });
    return (
      barred && misread(this.file, barred.path, barred.message.replace(/^.* is ignored here: /, ''))
    );
  }

  /** The error that reports some of an evaluation's findings. */
  report(errors: Finding[], evaluation: Evaluation, intent: Intent | undefined): ValidationError {
    const findings = intent ? withoutSecrets(errors, intent.before, intent.earlier ?? []) : errors;
    // A change of branch can make a secret of the file look like any other value, so no line is shown.
    const framed = !hasSecrets(evaluation.root.declared);
    return new ValidationError(issuesOf({ ...evaluation, findings, issues: [] }, framed), {
      file: this.file,
    });
  }
}
