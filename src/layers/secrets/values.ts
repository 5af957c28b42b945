import { entriesOf, isContainer, type Mapping, setOwn } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { partOf } from '../../schema/navigate.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';
import { allSettings, childSetting, type Setting, salvage } from '../setting.js';
import { eachLeaf, maskKey } from './classify.js';
import { MASK } from './masked-text.js';
import { isPlainWord } from './matcher.js';
import { isHidden, Secrets } from './secrets.js';

/** Masks the secrets in what a schema and a hook have made of the settings, wherever those have put them. */
class ValueMasker {
  private readonly secrets: Secrets;
  private plain: Set<unknown> | undefined;

  constructor(private readonly root: Setting) {
    this.secrets = new Secrets(root);
  }

  /** Whether a setting that is no secret has this very value. */
  private isPlain(value: unknown): boolean {
    if (!this.plain) {
      const plain = new Set<unknown>();
      for (const setting of allSettings(this.root)) {
        if (setting.children || isHidden(setting)) continue;
        eachLeaf([setting.input, salvage(setting)], [], 'plain', (_, leaf) => plain.add(leaf));
      }
      this.plain = plain;
    }
    return this.plain.has(value);
  }

  /** A single value that code has made while it could see secrets. Any text of its own making may hold one. */
  private derived(value: unknown): unknown {
    const isSecret = this.secrets.texts.has(String(value));
    if (typeof value === 'boolean' || value instanceof Date) return value;
    if (typeof value === 'number' || typeof value === 'bigint') return isSecret ? MASK : value;
    return typeof value === 'string' && !isSecret && this.isPlain(value) ? this.given(value) : MASK;
  }

  /** A single value of a key that is no secret. It can still have one in it, as a URL may. */
  private given(value: unknown): unknown {
    return typeof value === 'string' && !isPlainWord(value) ? this.secrets.scrub(value) : value;
  }

  /** A key that no layer sets has a `shape` and no setting. `isLoose` says that the value may come from anywhere. */
  mask(
    value: unknown,
    setting: Setting | undefined,
    shape: Shape | undefined,
    isLoose: boolean,
  ): unknown {
    if (value === undefined || value === null) return value;
    const inner =
      value instanceof Set ? [...value] : value instanceof Map ? Object.fromEntries(value) : value;
    if (isContainer(inner) && entriesOf(inner).length === 0) return value;
    if (setting ? isHidden(setting) : shape && hasSecrets(shape)) return MASK;
    const holdsSecrets = setting !== undefined && hasSecrets(setting.declared);
    if (!isContainer(inner)) {
      const isOwn = setting && !setting.children && (!isLoose || equal(value, salvage(setting)));
      return isOwn || (!isLoose && !holdsSecrets) ? this.given(value) : this.derived(value);
    }
    const isRemade = holdsSecrets && Boolean(setting.declared.conversion ?? shape?.conversion);
    const entries = entriesOf(inner).map(([key, child]) => {
      const own = childSetting(setting, key);
      const part = own?.shape ?? (shape && partOf(shape, key));
      const masked = this.mask(child, own, part, isLoose || isRemade || (holdsSecrets && !part));
      const isDeclared = typeof key === 'number' || shape?.fields.has(key);
      return [isDeclared ? key : (this.given(maskKey(key, child)) as string), masked] as const;
    });
    if (equal(entries, entriesOf(inner))) return value;
    if (Array.isArray(inner)) return entries.map(([, child]) => child);
    const mapping: Mapping = {};
    for (const [key, child] of entries) setOwn(mapping, key, child);
    return mapping;
  }
}

/** A config's value with its secrets masked. `root` is the settings that it was made from. */
export function maskValue(root: Setting, value: unknown): unknown {
  return hasSecrets(root.declared)
    ? new ValueMasker(root).mask(value, root, root.shape, false)
    : value;
}
