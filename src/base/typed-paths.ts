import type { Path } from './key-path.js';

// A path is checked one key at a time. A union of all the paths would be slow on a large schema, and endless on a recursive one.

/** A value that has no keys to set. */
type Single =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | RegExp
  | ReadonlySet<unknown>
  | ReadonlyMap<unknown, unknown>;

/** The keys of a value, or of any branch of it, as text. */
type KeyOf<T> = unknown extends T
  ? string
  : T extends Single
    ? never
    : T extends readonly unknown[]
      ? number extends T['length']
        ? `${number}`
        : Extract<keyof T, `${number}`>
      : `${Extract<keyof T, string | number>}`;

type ChildOf<T, K> = unknown extends T
  ? unknown
  : T extends Single
    ? never
    : K extends keyof T
      ? T[K]
      : K extends `${infer N extends number}`
        ? N extends keyof T
          ? T[N]
          : never
        : never;

/** The keys in a dotted path, or in a list of keys. */
type Keys<P> = P extends readonly [infer First extends string | number, ...infer Rest]
  ? [`${First}`, ...Keys<Rest>]
  : P extends readonly []
    ? []
    : P extends `${infer First}.${infer Rest}`
      ? [First, ...Keys<Rest>]
      : [P];

type Follow<T, K> = K extends [infer First, ...infer Rest] ? Follow<ChildOf<T, First>, Rest> : T;

/** `P` if it is a path in `T`. Otherwise, the paths that differ from it in the first wrong key, for the error to list. */
type Nearest<T, P> = P extends `${infer First}.${infer Rest}`
  ? First extends KeyOf<T>
    ? `${First}.${Nearest<ChildOf<T, First>, Rest>}`
    : KeyOf<T>
  : P extends KeyOf<T>
    ? P
    : KeyOf<T>;

/** The type of the value at a path of a config: `ValueAt<{ server: { port: number } }, 'server.port'>` is `number`. */
export type ValueAt<T, P> = Follow<T, Keys<P>>;

/** Takes `P` only if it is a path of `T`: dotted, or a list of keys where one has a dot in it. */
export type PathIn<T, P> =
  | (P extends string ? (P extends Nearest<T, P> ? P : Nearest<T, P>) : never)
  | (P & (P extends Path ? ([ValueAt<T, P>] extends [never] ? never : unknown) : never));
