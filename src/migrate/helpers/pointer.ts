/** The keys of a JSON Pointer, after `data`, which stands for the top. `member` names it in the error. */
export function parsePointer(pointer: unknown, member: string): string[] {
  if (typeof pointer !== 'string' || !/^(?:\/(?:[^~/]|~[01])*)*$/.test(pointer)) {
    throw new Error(`"${member}" must be a JSON Pointer, such as /server/port`);
  }
  return [
    'data',
    ...pointer
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')),
  ];
}
