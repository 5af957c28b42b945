import { codeOf, messageOf } from '../base/errors.js';

/** A fault of the installation. It is no `ConfigError`, since an app may answer one of those by resetting the file. */
class LoadFailure extends Error {
  readonly code: unknown;

  constructor(cause: unknown) {
    super(
      `a part of dcfg could not be loaded, which is no fault of the file: ${messageOf(cause)}`,
      {
        cause,
      },
    );
    this.code = (cause as { code?: unknown } | undefined)?.code;
  }
}

/** Runs one of the loaders, so that its failure can be told from a parser's verdict on a text. */
export function loadPart<Part>(loader: () => Part): Part {
  try {
    return loader();
  } catch (cause) {
    throw new LoadFailure(cause);
  }
}

/** Whether code could not be loaded: our own, or the parser that a custom format requires. */
export function isLoadFailure(error: unknown): boolean {
  return error instanceof LoadFailure || /MODULE_NOT_FOUND|^ERR_REQUIRE_/.test(codeOf(error));
}
