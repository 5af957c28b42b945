import { entriesOf, getPath, isContainer, isMapping } from '../base/data.js';
import { type Path, pathTo } from '../base/key-path.js';
import { type EditNode, freshNode, withChildren } from '../edit/edit-node.js';
import { rootAt } from '../layers/prepare.js';
import { liesInSecret } from '../layers/secrets/secrets.js';
import { allSettings, childSetting, type Layer, type Setting } from '../layers/setting.js';
import { isUnderlaid, underlay } from '../schema/defaults.js';
import { describeKey } from '../schema/key-comment.js';
import { isReplaced, mergeOf } from '../schema/notes.js';
import { keyInFile, pathsIn, type Spelling, spell } from '../write/spell.js';
import { isOffered, isWritableDefault } from './template-keys.js';

/** A key for the mapping at `holder`. It goes behind the key `after`, or else first. */
export interface Insertion {
  holder: Path;
  node: EditNode;
  after: string | undefined;
}

/** One value that is added, and its path in the file. Whatever else is inserted is a section around such values. */
export interface Added {
  path: Path;
  value: unknown;
  /** The setting whose default it is. */
  setting?: Setting | undefined;
  /** Its path in the shipped file, if it is that file's. */
  shippedAt?: Path | undefined;
}

/** The keys that a file lacks and is to be given. */
export interface Additions {
  insertions: Insertion[];
  added: Added[];
}

function isOfferedTo(file: Layer, setting: Setting | undefined): boolean {
  return !setting || (isOffered(setting.declared, file.scope) && isOfferedTo(file, setting.parent));
}

/** The setting at the same path under another root. */
function twinOf(setting: Setting, root: Setting): Setting | undefined {
  return pathTo(setting).reduce<Setting | undefined>(childSetting, root);
}

/** Whether a setting and those around it take the same branches in another view of the layers. */
function keepsBranch(setting: Setting, other: Setting, file: Layer): boolean {
  const twin = twinOf(setting, other);
  if (twin && twin.shape !== setting.shape && pathsIn(file, twin).length > 0) return false;
  return !setting.parent || keepsBranch(setting.parent, other, file);
}

/**
 * Finds the defaults that a file lacks, from settings that have no layer above that file. Where `layered`, which has
 * those too, takes another branch of a union, nothing is added: one branch's default would set the other's key.
 */
export function additionsTo(
  root: Setting,
  layered: Setting,
  file: Layer,
  spelling: Spelling,
  reserved: readonly string[],
): Additions {
  const { insertions, added }: Additions = { insertions: [], added: [] };

  // A JSON Schema may name a default that its validator does not give.
  const validated = root.declared.isApproximate ? root.declared.tryParse(root.input) : undefined;

  function missing(setting: Setting, holder: Path): EditNode[] {
    const { declared, shape, top, parent, children } = setting;
    const key = keyInFile(parent?.shape as typeof shape, String(setting.key), spelling);
    if (
      pathsIn(file, setting).length > 0 ||
      liesInSecret(setting) ||
      !isOfferedTo(file, setting) ||
      !parent?.shape.fields.has(String(setting.key))
    )
      return [];
    if (holder.length === 0 && reserved.includes(key)) return [];
    // Here it would take the place of all that a lower file has in it.
    if (isReplaced(declared) && top?.layer.source === 'file') return [];
    const note = { above: describeKey(declared) };
    const isWhole = top?.layer.source === 'default' && !isUnderlaid(declared);
    if (shape.kind === 'object' && children && !isWhole) {
      const inner = children.flatMap((child) => missing(child, [...holder, key]));
      return inner.length > 0 ? [{ ...withChildren(freshNode(key, {}), inner), note }] : [];
    }
    // A default in this file would hide the value of a base file.
    const input = top
      ? top.layer.source === 'default'
        ? top.value
        : undefined
      : underlay(declared);
    // A default gives way to the entries of other layers, and the same entries in a file would join them.
    const isSetAbove = twinOf(setting, layered)?.cells.some(
      ({ layer }) => layer.source !== 'default',
    );
    const wouldJoin = mergeOf(declared) !== undefined || (isMapping(input) && isSetAbove);
    if (wouldJoin && isContainer(input) && entriesOf(input).length > 0) return [];
    if (!isWritableDefault(declared, input, spelling)) return [];
    if (validated?.success && getPath(validated.data, pathTo(setting)) === undefined) return [];
    const value = spell(declared, input, rootAt(setting, file.root as string), spelling);
    added.push({ path: [...holder, key], value, setting });
    return [{ ...freshNode(key, value), note }];
  }

  for (const setting of allSettings(root)) {
    const cell = setting.cells.findLast(({ layer }) => layer === file);
    const isOpen =
      cell &&
      (cell.value === null || isMapping(cell.value)) &&
      !(setting.top && 'raw' in setting.top);
    if (!isOpen || setting.shape.kind !== 'object' || !keepsBranch(setting, layered, file))
      continue;
    const path = pathTo(cell);
    let after: string | undefined;
    for (const child of setting.children ?? []) {
      const [node] = missing(child, path);
      if (node) insertions.push({ holder: path, node, after });
      const [own] = pathsIn(file, child);
      if (own?.length === path.length + 1) after = String(own.at(-1));
    }
  }
  return { insertions, added };
}
