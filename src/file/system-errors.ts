import { ConfigError, codeOf, messageOf } from '../base/errors.js';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ERR_ACCESS_DENIED: "Node's permission model does not allow it",
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would pass the limit on file size',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'a part of its path is a file, not a folder',
  ELOOP: 'its symbolic links form a loop',
};

/** Whether a system error means that this process may not write there. */
export function isDenial(thrown: unknown): boolean {
  return /^E(?:ACCES|PERM|ROFS|RR_ACCESS_DENIED)$/.test(codeOf(thrown));
}

/** A change that the files cannot take, though nothing is wrong with it or with them. */
export class UnwritableError extends ConfigError {}

/** Whether an error means that a file cannot be written, though nothing is wrong with it. */
export function isUnwritable(error: unknown): error is ConfigError {
  if (!(error instanceof ConfigError)) return false;
  return (
    error instanceof UnwritableError ||
    error.code === 'READ_ONLY' ||
    (error.code === 'IO' && /^E(?:NOSPC|DQUOT|FBIG|NOTDIR)$/.test(codeOf(error.cause)))
  );
}

/** A system error in words. */
export function fileError(thrown: unknown, action: 'read' | 'written', file: string): ConfigError {
  if (thrown instanceof ConfigError) return thrown;
  const code = codeOf(thrown);
  const why = Object.hasOwn(CAUSES, code) ? `${CAUSES[code]} (${code})` : messageOf(thrown);
  const details = { file, cause: thrown };
  if (action === 'written' && isDenial(thrown))
    return new ConfigError('READ_ONLY', `the file is read-only: ${why}`, details);
  return new ConfigError('IO', `the file cannot be ${action}: ${why}`, details);
}
