import type { Mapping } from '../base/data.js';
import { toJson } from '../base/json.js';
import { formatPath, parsePath } from '../base/key-path.js';
import type { Rules } from '../layers/prepare.js';
import { defaultInput } from '../schema/defaults.js';
import { tryEncode } from '../schema/encode.js';
import type { Dialect } from '../schema/scalar-keywords.js';
import { holdsSecret, withoutSecrets } from '../schema/secret-values.js';
import type { Shape } from '../schema/shape.js';
import { type Spelling, spell } from '../write/spell.js';

/** What a schema's file is like besides its keys. */
export interface FileTraits extends Pick<Rules, 'unknownKeys' | 'reserved' | 'root'>, Dialect {
  spelling: Spelling;
  /** The version key, if there are steps. */
  versionKey: string | undefined;
  /** The keys that name other files, if the config has them. */
  extendsKey: string | undefined;
  includeKey: string | undefined;
  /** A section whose keys are all commented out is null, as in YAML. */
  hasBareSections: boolean;
  /** Whether another layer is meant to set a key, so that the file need not. */
  isSetElsewhere(shape: Shape): boolean;
}

function defaultOf(shape: Shape, traits: FileTraits): unknown {
  const isCatching = shape.lenient && shape.optional && !shape.fallback;
  const caught = isCatching ? shape.tryParse(undefined) : undefined;
  // A snapshot is there to show that a default has changed, even one that no file could repeat.
  const { fallback } = shape;
  const encoded =
    traits.canonical && fallback?.of ? tryEncode(fallback.of, fallback.value()) : undefined;
  const input = caught?.success ? tryEncode(shape, caught.data) : (encoded ?? defaultInput(shape));
  const shown = withoutSecrets(shape, input);
  return toJson(spell(shape, shown, traits.root, traits.spelling));
}

/** What a JSON Schema says about a key besides its form. In a secret, that is neither its default nor examples. */
export function notesOn(shape: Shape, traits: FileTraits, isInSecret: boolean): Mapping {
  const { target, canonical } = traits;
  const {
    aliases,
    env,
    root,
    secret,
    merge,
    scopes,
    invalid,
    generate,
    id,
    examples,
    deprecated,
    ...notes
  } = shape.meta as Shape['meta'] & Mapping;
  const shown = examples?.filter?.((example) => !isInSecret && !holdsSecret(shape, example));
  const mark = shape.field?.kind;
  return {
    default: isInSecret ? undefined : defaultOf(shape, traits),
    ...notes,
    ...(target !== 'draft-04' && {
      examples: shown?.length ? toJson(shown) : undefined,
      deprecated: deprecated === undefined ? undefined : deprecated !== false,
      writeOnly: shape.isSecret || undefined,
    }),
    ...(canonical && {
      'x-aliases': aliases?.map((alias) => formatPath(parsePath(alias))),
      'x-field': mark === 'set' || mark === 'secret' ? undefined : mark,
    }),
  };
}
