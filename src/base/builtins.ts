// An `import` of a built-in reads each of its exports, and so loads `fs.promises` and streams.
// Start-up needs neither.

/** `node:fs`. */
export const fs: typeof import('node:fs') = process.getBuiltinModule('node:fs');

/** `node:path`. */
export const paths: typeof import('node:path') = process.getBuiltinModule('node:path');
