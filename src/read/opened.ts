// What has come of opening a file, and its faults as issues.

import { ConfigError, type Issue, ValidationError } from '../base/errors.js';
import { formatPath, type Path } from '../base/key-path.js';
import { withSentence } from '../base/text.js';
import type { ConfigFile } from '../definition/config-file.js';
import { NOT_TRUSTED } from '../layers/admission.js';
import type { Document } from '../layers/document.js';

/** A file that is there, and what has come of opening it. */
export interface Opened {
  file: ConfigFile;
  /** As it is on disk, if it could be parsed. */
  stored?: Document | undefined;
  /** At the latest version. A file that is skipped has none. */
  document?: Document | undefined;
  /** Why it is skipped, or why the presets that it names are. */
  faults: Issue[];
}

/** An error about a whole file as an issue. */
export function issueOf({ reason, file, line, column, frame }: ConfigError): Issue {
  const place = Object.entries({ file, line, column, frame }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    severity: 'error',
    path: '',
    message: reason,
    source: 'file',
    ...Object.fromEntries(place),
  };
}

/** An error as issues, of which a `ValidationError` has its own. */
export function issuesIn(error: ConfigError): Issue[] {
  return error instanceof ValidationError ? error.issues : [issueOf(error)];
}

/** Whether an error is the fault of a file, and not of the app. */
export function isFileFault(error: unknown): error is ConfigError {
  return error instanceof ConfigError && error.code !== 'DEFINITION';
}

/** A file's fault as issues. With `onError: 'warn'` they are warnings, and `outcome` says what is done about it. */
export function faultAsIssues(
  error: ConfigError,
  { onError }: ConfigFile,
  outcome: string,
): Issue[] {
  const issues = issuesIn(error);
  if (onError !== 'warn') return issues;
  return issues.map((issue) => ({
    ...issue,
    severity: 'warning',
    message: withSentence(issue.message, outcome),
  }));
}

/** The warning for a reference or a tag that is dropped. */
export function notTrusted(document: Document, path: Path): Issue {
  return document.issueAt('warning', path, `"${formatPath(path)}" is ignored here: ${NOT_TRUSTED}`);
}
