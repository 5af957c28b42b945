/** What a look at the file system gives, or `undefined` if it fails. */
export function peek<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** Does what is worth trying and harmless to miss, such as cleaning up. Tells whether it worked. */
export function attempt(action: () => unknown): boolean {
  return peek(() => [action()]) !== undefined;
}
