import { describeValue, isContainer, type Mapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { formatPath, type Path, pathTo } from '../../base/key-path.js';
import { PathSet } from '../../base/path-set.js';
import type { Definition } from '../../definition/definition.js';
import { MAIN } from '../../definition/options.js';
import { mainFile } from '../../definition/scopes.js';
import type { Edit, EditNode } from '../../edit/edit-node.js';
import { nodeAt } from '../../edit/find-node.js';
import { TreeEditor } from '../../edit/tree-editor.js';
import { spellingOf, unquote } from '../../layers/coerce.js';
import type { Document } from '../../layers/document.js';
import { prepare } from '../../layers/prepare.js';
import { resolve } from '../../layers/resolve.js';
import { scrubOldValues } from '../../layers/secrets/secrets.js';
import { type Cell, isSecret, type Layer, type Setting, topCell } from '../../layers/setting.js';
import { expand, isReference } from '../../layers/sources/references.js';
import {
  type Forgiven,
  type Indirect,
  KeyFault,
  type Reader,
  type Resolved,
} from '../../migrate/running/reader.js';
import { accepts } from '../../schema/accepts.js';
import { describeShape } from '../../schema/describe.js';
import { takesAnything } from '../../schema/navigate.js';
import { hasSecrets, type Shape } from '../../schema/shape.js';

/** A number that its value does not give back as text: `1.10`, `007`, `0x1F`, `1e3`. */
const ODD_NUMBER = /(?<![\w.])(?:\d+\.\d*0|0[\dxob][\da-f]*|\d[\d.]*e[-+]?\d+)(?![\w.])/i;

/** Whether a document is the definition's own file, and no preset, base file, override file or other scope's. */
export function isMainFile(definition: Definition, document: Document): boolean {
  const { file, scope, isScopeFile } = document;
  return file === mainFile(definition).path || (isScopeFile && scope === MAIN);
}

/** Reads data for the steps as the app would. Without a document, the data is a variable's or an override's. */
export class StepReader implements Reader {
  readonly unquote: Reader['unquote'];
  private readonly expands: boolean;
  private readonly indirects = new WeakMap<Edit, Indirect[]>();
  /** What references and tags have given, which a step may quote. A handler is asked once, however many steps there are. */
  private readonly given = new Map<EditNode, unknown>();
  private hasOddNumbers: boolean | undefined;

  constructor(
    private readonly definition: Definition,
    private readonly document?: Document,
    private readonly isForced = false,
  ) {
    const { expandEnv, coerce } = definition;
    const texts = document?.texts ?? [];
    this.expands =
      expandEnv === true
        ? texts.some((text) => text.includes('$'))
        : expandEnv !== false && texts.length > 0;
    this.unquote = coerce || this.expands ? unquote : () => undefined;
  }

  /** An edit without what steps may not see of it: the references and tags of a file that is not trusted. */
  admitted(edit: Edit): { edit: Edit; dropped: Indirect[] } {
    const dropped = this.document?.trusted === false ? this.findIndirects(edit) : [];
    const editor = new TreeEditor(edit.root);
    for (const { path } of dropped) editor.remove(path);
    return { edit: dropped.length > 0 ? { ...edit, root: editor.finish() } : edit, dropped };
  }

  indirectsIn(edit: Edit): Indirect[] {
    // One that a step makes in a file that is not trusted is just text, until the reader drops it.
    if (this.document?.trusted === false) return [];
    const found = this.indirects.get(edit) ?? this.findIndirects(edit);
    this.indirects.set(edit, found);
    return found;
  }

  private findIndirects(edit: Edit): Indirect[] {
    const { document, definition, expands } = this;
    if (!document || !(expands || document.tagAt)) return [];
    const [layer, found]: [Document, Indirect[]] = [document.with(edit), []];
    const visit = (node: EditNode, cell: Cell): void => {
      const tag = cell.parent && layer.tagAt?.(pathTo(cell));
      if (tag !== undefined || (expands && isReference(node.value, definition, layer)))
        found.push({ path: pathTo(cell), node, tag, give: () => this.give(node, cell) });
      else
        for (const child of node.children())
          visit(child, { layer, parent: cell, key: child.key, value: child.value });
    };
    visit(edit.root, topCell(layer));
    return found;
  }

  private give(node: EditNode, cell: Cell): unknown {
    const fail = (_: Cell, message: string, more?: { discreet?: string | undefined }): never => {
      throw new Error(more?.discreet ?? message);
    };
    if (!this.given.has(node))
      this.given.set(node, prepare(cell, true, this.definition, fail).value);
    return this.given.get(node);
  }

  expand(text: string): string {
    return expand(text, this.definition, this.document).text;
  }

  resolve(indirect: Indirect, shapes: readonly Shape[], isDeclared: boolean): Resolved {
    try {
      const given = indirect.give();
      const isText = indirect.tag === undefined && typeof given === 'string';
      return { ...indirect, given, value: isText ? this.typed(given, shapes, isDeclared) : given };
    } catch (failure) {
      return { ...indirect, value: undefined, failure };
    }
  }

  /** A variable's text in the type that it would have in the file. */
  private typed(text: string, all: readonly Shape[], isDeclared: boolean): unknown {
    const shapes = all.filter((shape) => !takesAnything(shape));
    const takesText = shapes.some((shape) => accepts(shape, text));
    if (!takesText && /,|^\s*[[{]/.test(text)) {
      const whole = shapes.map((shape) => this.readAs(shape, text)).find(isContainer);
      if (whole) return whole;
    }
    // The latest schema's text may be what the step makes of a boolean.
    const isBoolean = !isDeclared && /^(?:true|false)$/.test(text);
    const value = takesText && !isBoolean ? undefined : this.unquote(text);
    return typeof value === 'boolean' || (value !== undefined && String(value) === text)
      ? value
      : text;
  }

  scrub(message: string, data: unknown): string {
    // Under a key that no schema has, any value counts as a secret.
    return scrubOldValues(message, this.definition, {
      ...(data as Mapping),
      '': [...this.given.values()],
    });
  }

  private spelling(node: EditNode | undefined): string | undefined {
    return node?.intact && node.from
      ? this.document?.with(undefined).spellingAt(pathTo(node.from))
      : undefined;
  }

  oddSpelling(node: EditNode): string | undefined {
    if (typeof node.value !== 'number' || !this.definition.coerce) return undefined;
    this.hasOddNumbers ??= this.document?.texts.some((text) => ODD_NUMBER.test(text));
    const text = this.hasOddNumbers ? this.spelling(node) : undefined;
    return text !== undefined && ODD_NUMBER.test(text) ? text : undefined;
  }

  private settingsOf(shape: Shape, layer: Layer, respellsLoosely = false): Setting {
    // A step is promised coerced values and no empty ones, also where the validator of its `reads` would take them.
    const options = { isPart: true, respellsLoosely, forgives: () => true };
    return resolve(shape, [layer], this.definition, options).root;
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
