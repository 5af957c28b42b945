import { describeValue, isContainer, type Mapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath, type Path, pathTo } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Definition } from '../../definition/definition.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { spellingOf, unquote } from '../../layers/coerce.js';
import type { Document } from '../../layers/document.js';
import { prepare } from '../../layers/prepare.js';
import { resolve } from '../../layers/resolve.js';
import { scrubOldValues } from '../../layers/secrets/secrets.js';
import { type Cell, isSecret, type Layer, type Setting, topCell } from '../../layers/setting.js';
import { escapeVariables } from '../../layers/sources/references.js';
import { type Forgiven, type Indirect, KeyFault, type Reader } from '../../migrate/trial/reader.js';
import { accepts } from '../../schema/accepts.js';
import { describeShape } from '../../schema/describe.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';

/** A number that its value does not give back as text: `1.10`, `007`, `0x1F`, `1e3`. */
const ODD_NUMBER = /(?<![\w.])(?:\d+\.\d*0|0[\dxob][\da-f]*|\d[\d.]*e[-+]?\d+)(?![\w.])/i;

/** Reads data for the steps as the app would. Without a document, the data is a variable's or an override's. */
export class StepReader implements Reader {
  readonly unquote: Reader['unquote'];
  private readonly expands: boolean;
  private readonly indirects = new WeakMap<Edit, Indirect[]>();
  /** What references and tags have given, which a step may quote. */
  private readonly resolved: unknown[] = [];
  private hasOddNumbers: boolean | undefined;

  constructor(
    private readonly definition: Definition,
    private readonly document?: Document,
    private readonly isForced = false,
  ) {
    this.expands = definition.expandEnv && document?.text.includes('$') === true;
    this.unquote = definition.coerce || this.expands ? unquote : () => undefined;
  }

  indirectsIn(edit: Edit): Indirect[] {
    const { document, definition, expands } = this;
    if (!document || !(expands || document.tagAt)) return [];
    const known = this.indirects.get(edit);
    if (known) return known;
    const [layer, found]: [Document, Indirect[]] = [document.with(edit), []];
    const fail = (_: Cell, message: string): never => {
      throw new Error(message);
    };
    const visit = (node: EditNode, cell: Cell): void => {
      const path = pathTo(cell);
      const tag = cell.parent && layer.tagAt?.(path);
      if (
        tag !== undefined ||
        (expands && typeof node.value === 'string' && /(?<!\$)(?:\$\$)*\$\{/.test(node.value))
      )
        found.push({
          path,
          node,
          tag,
          resolve: () => this.note(prepare(cell, true, definition, fail).value),
        });
      else
        for (const child of node.children())
          visit(child, { layer, parent: cell, key: child.key, value: child.value });
    };
    visit(edit.root, topCell(layer));
    this.indirects.set(edit, found);
    return found;
  }

  private note(value: unknown): unknown {
    this.resolved.push(value);
    return value;
  }

  scrub(message: string, data: unknown): string {
    const { shape, env } = this.definition;
    // Under a key that no schema has, any value counts as a secret.
    return scrubOldValues(message, shape, { ...(data as Mapping), '': this.resolved }, env);
  }

  escape(text: string): string {
    return this.definition.expandEnv && this.document ? escapeVariables(text) : text;
  }

  private spelling(node: EditNode | undefined): string | undefined {
    return node?.intact && node.from
      ? this.document?.with(undefined).spellingAt(pathTo(node.from))
      : undefined;
  }

  oddSpelling(node: EditNode): string | undefined {
    if (typeof node.value !== 'number' || !this.definition.coerce) return undefined;
    this.hasOddNumbers ??= ODD_NUMBER.test(this.document?.text ?? '');
    const text = this.hasOddNumbers ? this.spelling(node) : undefined;
    return text !== undefined && ODD_NUMBER.test(text) ? text : undefined;
  }

  private settingsOf(shape: Shape, layer: Layer, respellsLoosely = false): Setting {
    const rules = { ...this.definition, expandEnv: false, reserved: [], respellsLoosely };
    return resolve(shape, [layer], rules).root;
  }

  readAs(shape: Shape, data: unknown, node?: EditNode): unknown {
    const layer: Layer = node
      ? { source: 'override', data, spellingAt: () => this.spelling(node) }
      : { source: 'env', variable: '', data };
    return this.settingsOf(shape, layer).input;
  }

  /** What the schema is given for a single value, or a `KeyFault` if that does not fit. */
  private inputOf(edit: Edit, setting: Setting, cell: Cell): unknown | KeyFault {
    const { shape, declared, input } = setting;
    if (shape.opaque) return cell.value;
    const value =
      shape.field?.kind === 'path' && !isContainer(cell.value) ? spellingOf(cell) : input;
    // Parsing would run a transform, and the step is promised that none runs.
    const fits =
      accepts(shape, value) &&
      (shape.conversion !== undefined ||
        isContainer(value) ||
        shape.tryParse(value)?.success !== false);
    if (fits) return value;
    const path = pathTo(cell);
    const mayShow =
      !isSecret(setting) && !hasSecrets(this.definition.shape) && nodeAt(edit.root, path)?.intact;
    const found = mayShow ? `, found ${describeValue(cell.value)}` : '';
    return new KeyFault(
      edit,
      path,
      `${formatPath(path)}: expected ${describeShape(declared)}${found}`,
    );
  }

  forgive(edit: Edit, shape: Shape, skipped: readonly Path[]): ReturnType<Reader['forgive']> {
    const layer: Layer = {
      source: 'override',
      data: edit.root.value,
      spellingAt: (path) => this.spelling(nodeAt(edit.root, path)),
    };
    const [forgiven, aliases]: [Forgiven[], [Path, Path][]] = [[], []];
    const misfits: KeyFault[] = [];
    const indirect = new PathSet(skipped);
    const visit = (setting: Setting, holder: Path): void => {
      const { key, declared, children } = setting;
      const cells = setting.cells.filter((each) => each.layer === layer);
      const [cell, twin] = cells.filter(({ value }) => value !== null || declared.nullable);
      if (cell && twin) {
        const names = [cell, twin].map((each) => `"${formatPath(pathTo(each))}"`).join(' and ');
        throw new KeyFault(edit, pathTo(twin), `${names} are two spellings of one key. Keep one`);
      }
      for (const empty of typeof key === 'string' ? cells : [])
        if (empty !== cell) forgiven.push({ path: pathTo(empty), key, value: undefined });
      const path = cell ? pathTo(cell) : [...holder, key];
      if (cell && formatPath(path.slice(0, -1)) !== formatPath(holder))
        aliases.push([path, [...holder, key]]);
      const isLeft = indirect.covers(path);
      const value = cell && !children && !isLeft ? this.inputOf(edit, setting, cell) : cell?.value;
      if (value instanceof KeyFault) {
        // The release that this step follows has passed over such a value too.
        const isIgnored = this.definition.invalidValues === 'warn' && typeof key === 'string';
        if (isIgnored) forgiven.push({ path, key, value: undefined, fault: value });
        else if (this.isForced) misfits.push(value);
        else throw value;
        return;
      }
      const isCoerced = !isContainer(value) && !equal(value, cell?.value);
      if (cell && (isCoerced || cell.key !== key))
        forgiven.push({ path, key, ...(isCoerced && { value }) });
      for (const child of isLeft ? [] : (children ?? [])) visit(child, path);
    };
    for (const child of this.settingsOf(shape, layer, true).children ?? []) visit(child, []);
    return { forgiven, aliases, misfits };
  }
}
