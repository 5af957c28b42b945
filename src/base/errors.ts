import { printable } from './text.js';

/** Tells errors apart. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  | 'PARSE'
  | 'VALIDATION'
  | 'MIGRATION'
  | 'VERSION_AHEAD'
  | 'VERSION_INVALID'
  | 'NOT_FOUND'
  | 'ENCODING'
  | 'LIMIT'
  | 'LOCKED'
  | 'CONFLICT'
  | 'READ_ONLY'
  | 'IO'
  | 'EDIT'
  | 'DEFINITION';

/** Where a value came from. */
export type Source = 'default' | 'file' | 'env' | 'override';

/** One problem with a config, as plain JSON. */
export interface Issue {
  severity: 'error' | 'warning';
  /** The dotted path of the key; empty for a problem with the whole file. */
  path: string;
  message: string;
  source: Source;
  file?: string;
  line?: number;
  column?: number;
  /** The environment variable that gave the value. */
  variable?: string;
  /** The lines around the place, with carets under it and secrets masked. */
  frame?: string;
}

/** A warning about a whole file. */
export function fileWarning(file: string, message: string): Issue {
  return { severity: 'warning', path: '', message, source: 'file', file };
}

/** What an error knows besides its reason. */
export interface ErrorDetails {
  file?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
  frame?: string | undefined;
  cause?: unknown;
}

function placeOf({ file, line, column }: ErrorDetails): string {
  if (line === undefined) return file ?? '';
  return file ? `${file}:${line}:${column ?? 1}` : `line ${line}, column ${column ?? 1}:`;
}

function compose(reason: string, details: ErrorDetails): string {
  const place = placeOf(details);
  const lead = place && (details.line === undefined ? `${place}: ` : `${place} `);
  return printable(lead + reason + (details.frame ? `\n${details.frame}` : ''));
}

/** An issue as people read it: place, key and cause, then its code frame. */
export function formatIssue(issue: Issue): string {
  const severity = issue.severity === 'warning' ? 'warning: ' : '';
  const named = issue.message.includes(`"${issue.path}"`);
  const key = issue.path && !named ? `${issue.path}: ` : '';
  return compose(severity + key + issue.message, { ...issue, file: issue.variable ?? issue.file });
}

/** The base of every error that dcfg throws. */
export class ConfigError extends Error {
  override name = 'ConfigError';
  readonly code: ErrorCode;
  /** The cause in words, without the place. */
  readonly reason: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** The lines around the place, with a caret under it. */
  readonly frame: string | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    super(compose(reason, details), details.cause === undefined ? {} : { cause: details.cause });
    this.code = code;
    this.reason = printable(reason);
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.frame = details.frame;
  }
}

/** The text is not valid in its format. */
export class ParseError extends ConfigError {
  override name = 'ParseError';
  declare readonly code: 'PARSE';
  declare readonly line: number;
  declare readonly column: number;

  constructor(reason: string, details: ErrorDetails & { line: number; column: number }) {
    super('PARSE', reason, details);
  }
}

/** Values do not fit the schema. `issues` has all of them. */
export class ValidationError extends ConfigError {
  override name = 'ValidationError';
  declare readonly code: 'VALIDATION';
  readonly issues: Issue[];

  constructor(issues: Issue[], details: ErrorDetails = {}) {
    super('VALIDATION', issues.map(formatIssue).join('\n'), details);
    // Each issue names its own place.
    this.message = this.reason;
    this.issues = issues;
  }
}

/** A migration step failed. The file keeps its bytes. */
export class MigrationError extends ConfigError {
  override name = 'MigrationError';
  declare readonly code: 'MIGRATION';
  readonly migration: string;
  /** The last step that ran before it in this attempt. */
  readonly lastSuccessfulMigration: string | undefined;

  constructor(
    reason: string,
    details: ErrorDetails & { migration: string; lastSuccessfulMigration?: string | undefined },
  ) {
    super('MIGRATION', reason, details);
    this.migration = details.migration;
    this.lastSuccessfulMigration = details.lastSuccessfulMigration;
  }
}

/** The stored version is malformed, or newer than the latest migration. */
export class VersionError extends ConfigError {
  override name = 'VersionError';
  declare readonly code: 'VERSION_AHEAD' | 'VERSION_INVALID';

  constructor(code: 'VERSION_AHEAD' | 'VERSION_INVALID', reason: string, details?: ErrorDetails) {
    super(code, reason, details);
  }
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(thrown);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(thrown: unknown): string {
  return String((thrown as { code?: unknown } | null | undefined)?.code);
}

/** The same problem with more said about it, for a stage that knows what an inner one did not. */
export function restate(
  error: ConfigError,
  details: ErrorDetails,
  reason = error.reason,
): ConfigError {
  const { file, line, column, frame, cause } = error;
  const all = { file, line, column, frame, cause, ...details };
  if (error.code !== 'PARSE') return new ConfigError(error.code, reason, all);
  return new ParseError(reason, { ...all, line: all.line ?? 1, column: all.column ?? 1 });
}
