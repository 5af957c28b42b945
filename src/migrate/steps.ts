import type { KeyPath } from '../base/key-path.js';

/** A file's data as a step sees it. It has the shape of some earlier release, which no type describes. */
// biome-ignore lint/suspicious/noExplicitAny: a migration's data
export type MigrationData = any;

/** One operation of an RFC 6902 JSON Patch. */
export type PatchOperation =
  | { op: 'add' | 'replace' | 'test'; path: string; value: unknown }
  | { op: 'move' | 'copy'; from: string; path: string }
  | { op: 'remove'; path: string };

/** What `rename`, `move`, `remove`, `setDefault` and `transform` return. */
export type Helper =
  | { readonly helper: 'rename'; readonly path: KeyPath; readonly to: string }
  | { readonly helper: 'move'; readonly path: KeyPath; readonly to: KeyPath }
  | { readonly helper: 'remove'; readonly path: KeyPath }
  | { readonly helper: 'setDefault'; readonly path: KeyPath; readonly value: unknown }
  | {
      readonly helper: 'transform';
      readonly path: KeyPath;
      readonly change: (value: MigrationData) => unknown;
    };

/** One item of a step that is a list. */
export type Operation = PatchOperation | Helper;

/** A change to a file's data: a function that mutates it or returns new data, or a list of operations. */
export type Change = ((data: MigrationData) => unknown) | readonly Operation[];

/** One migration, with its way back if it has one. */
export type Step = Change | { up: Change; down?: Change | undefined };

/** Steps by name. A name is `N_description`, and the numbers give the order. */
export type Migrations = Record<string, Step>;

/**
 * Gives a key a new name in the same mapping.
 *
 * @example
 * rename('servers.*.addr', 'address')
 */
export function rename(path: KeyPath, newKey: string): Helper {
  return { helper: 'rename', path, to: newKey };
}

/**
 * Moves a key, creating the mappings on the way. Each `*` in `to` repeats the one in `from`.
 *
 * @example
 * move('port', 'server.port')
 */
export function move(from: KeyPath, to: KeyPath): Helper {
  return { helper: 'move', path: from, to };
}

/** Removes a key or a list item. */
export function remove(path: KeyPath): Helper {
  return { helper: 'remove', path };
}

/** Sets a key that the file does not have, creating the mappings on the way. */
export function setDefault(path: KeyPath, value: unknown): Helper {
  return { helper: 'setDefault', path, value };
}

/**
 * Passes a value through a function, which returns the new value or mutates the old one.
 *
 * @example
 * transform('timeout', (seconds) => `${seconds}s`)
 */
export function transform(path: KeyPath, change: (value: MigrationData) => unknown): Helper {
  return { helper: 'transform', path, change };
}
