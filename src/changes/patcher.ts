import {
  describeValue,
  equal,
  getOwn,
  getPath,
  groupBy,
  holdsInstance,
  isContainer,
  isMapping,
  type Mapping,
} from '../base/data.js';
import { formatPath, type Key, type Path } from '../base/key-path.js';
import { alignItems } from '../edit/align.js';
import { Fingerprints } from '../edit/fingerprint.js';
import type { Rules } from '../layers/prepare.js';
import { rootOf } from '../layers/prepare.js';
import { allSettings, childSetting, type Layer, type Setting } from '../layers/setting.js';
import { defaultInput } from '../schema/defaults.js';
import { branchFor, tryEncode } from '../schema/encode.js';
import type { Shape } from '../schema/shape.js';
import { pathsIn, removePath, setPath } from './file-path.js';
import { keyInFile, type Spelling } from './spell.js';
import { Setter, type Target } from './value-writer.js';

/** Changes a file's data in just those keys where a value differs from the one that was read. */
export class Patcher extends Setter {
  private readonly prints = new Fingerprints();

  constructor(
    file: Layer,
    spelling: Spelling,
    private readonly rules: Rules,
  ) {
    super(file, spelling);
  }

  /** Patches `data`, a draft of the file's. Gives the paths in it of the values that it has set. */
  run(data: unknown, root: Setting, known: unknown[], next: unknown): Path[] {
    const expanded = this.rules.expandEnv
      ? allSettings(root).flatMap(({ top, input }) =>
          typeof top?.raw === 'string' && top.raw.includes('${') && input !== ''
            ? [[input, top.raw] as const]
            : [],
        )
      : [];
    this.data = data;
    this.spelling = {
      ...this.spelling,
      sparse: true,
      references: new Map(expanded.filter(([text]) => String(text).length > 4)),
    };
    const target = {
      path: [],
      filePath: [],
      shape: root.declared,
      setting: root,
      root: root.root,
      known,
      next,
      encoded: false,
      doubtful: false,
    };
    if (typeof next === 'object' && next !== null && !Array.isArray(next)) this.patch(target);
    else this.refuse([], `expected a mapping, found ${describeValue(next)}`);
    return this.outright;
  }

  private patch(target: Target): void {
    const { setting, known, next, encoded } = target;
    const isSame = known.some((value) => equal(value, next));
    // Only its codec can tell whether an instance has changed.
    if (isSame && !holdsInstance(next)) return;
    const shape = encoded ? (setting?.shape ?? target.shape) : branchFor(target.shape, next);
    if (shape.conversion === 'codec' && !encoded) {
      const read = isSame && setting ? shape.tryParse(setting.input) : undefined;
      const [old, input] = [read?.success ? read.data : known[0], next].map((value) =>
        tryEncode(shape, value),
      );
      if (isSame && equal(old, input)) return;
      const hasParts = isContainer(old) && isContainer(input) && shape.kind !== 'any';
      if (hasParts) this.patch({ ...target, known: [old], next: input, encoded: true });
      else this.replace(target);
      return;
    }
    const top = setting?.top;
    const isGiven = top !== undefined && 'raw' in top && shape.kind !== 'any';
    const isDefault =
      shape.kind === 'record' &&
      shape.fallback !== undefined &&
      (!top || top.layer.source === 'default');
    const isInFile = top?.layer === this.file && Array.isArray(top.value) && !isGiven;
    if (
      isMapping(next) &&
      isMapping(known[0]) &&
      !isGiven &&
      !isDefault &&
      /object|record|any/.test(shape.kind) &&
      (setting?.children || shape.kind === 'any' || !shape.fallback)
    ) {
      this.patchKeys(
        {
          ...target,
          shape,
          doubtful:
            target.doubtful || (!encoded && (shape.conversion !== undefined || shape.opaque)),
        },
        next,
      );
    } else if (
      Array.isArray(next) &&
      Array.isArray(known[0]) &&
      isInFile &&
      shape.kind === 'list' &&
      (encoded || !shape.conversion)
    ) {
      this.patchItems({ ...target, shape }, known[0], next);
    } else if (!isSame) this.replace(target);
  }

  private childOf(target: Target, key: Key, oldKey: Key, shape: Shape, next: unknown): Target {
    const setting = childSetting(target.setting, oldKey);
    const own = setting && pathsIn(this.file, setting).at(-1);
    const filePath = own ?? [
      ...target.filePath,
      typeof oldKey === 'string' ? keyInFile(target.shape, oldKey, this.spelling) : oldKey,
    ];
    const known = target.known.map((value) => getOwn(value, oldKey));
    return {
      ...target,
      path: [...target.path, key],
      filePath,
      shape,
      setting,
      root: rootOf(shape, target.root),
      known,
      next,
    };
  }

  /** An entry of a record that has only changed its name keeps its text, and so gains no default. */
  private renameEntries(target: Target, next: Mapping): Set<string> {
    const old = target.known[0] as Mapping;
    const isEntry = (key: string): boolean => !target.shape.fields.has(key);
    const gone = groupBy(
      Object.keys(old).filter((key) => isEntry(key) && getOwn(next, key) === undefined),
      (key) => this.prints.of(old[key]),
    );
    const done = new Set<string>();
    for (const key of gone.size > 0
      ? Object.keys(next).filter((each) => isEntry(each) && !Object.hasOwn(old, each))
      : []) {
      const from = gone.get(this.prints.of(next[key]))?.shift();
      const setting = from === undefined ? undefined : childSetting(target.setting, from);
      if (
        from === undefined ||
        !setting?.cells.every(({ layer }) => layer === this.file) ||
        !equal(old[from], next[key])
      )
        continue;
      setPath(this.data, [...target.filePath, key], getPath(this.data, [...target.filePath, from]));
      removePath(this.data, [...target.filePath, from]);
      this.changed.push([...target.path, key]);
      done.add(key).add(from);
    }
    return done;
  }

  private patchKeys(target: Target, next: Mapping): void {
    const { shape, setting, path } = target;
    const renamed = shape.rest ? this.renameEntries(target, next) : undefined;
    const isOtherBranch =
      setting !== undefined && setting.shape.core !== shape.core && shape.kind !== 'any';
    for (const key of new Set([...Object.keys(next), ...Object.keys(target.known[0] as Mapping)])) {
      const value = getOwn(next, key);
      const field =
        shape.kind === 'any'
          ? shape
          : (shape.child(key) ?? (value === undefined ? setting?.shape.child(key) : undefined));
      if (renamed?.has(key) || (path.length === 0 && this.rules.reserved.includes(key))) continue;
      if (field) {
        const child = this.childOf(target, key, key, field, value);
        // What the old branch had by default, the new one has only if it is written.
        const wasDefault =
          isOtherBranch && (child.setting?.top?.layer.source ?? 'default') === 'default';
        if (wasDefault && field.fallback && equal(tryEncode(field, value), defaultInput(field)))
          continue;
        this.patch(wasDefault ? { ...child, known: [undefined] } : child);
      } else if (!target.known.some((each) => equal(getOwn(each, key), value))) {
        if (shape.conversion) this.oneWay.push([...path, key]);
        else if (shape.strict || this.rules.unknownKeys === 'error')
          this.refuse([...path, key], `unknown key "${formatPath([...path, key])}"`);
      }
    }
  }

  private patchItems(target: Target, old: unknown[], next: unknown[]): void {
    const { shape, filePath } = target;
    const list = getPath(this.data, filePath) as unknown[];
    const alignment =
      shape.items.length > 0
        ? next.map((_, i) => (i < old.length ? i : undefined))
        : alignItems(old, next, this.prints);
    const items = next.map((item, index) => {
      const [from, field] = [alignment[index], shape.child(index)];
      if (!field) return item;
      const child = this.childOf(
        {
          ...target,
          known: target.known.filter((each) => Array.isArray(each) && each.length === old.length),
        },
        index,
        from ?? -1,
        field,
        item ?? null,
      );
      if (from === undefined) return this.toFile(child);
      this.patch(child);
      return list[from];
    });
    if (next.length === old.length && alignment.every((from, index) => from === index)) return;
    this.changed.push(target.path);
    list.length = items.length;
    for (const [index, item] of items.entries()) list[index] = item;
  }
}
