// What the tags and the keys of a mapping say of its branch, before it is read as any.

import { isMapping, type Mapping } from '../base/data.js';
import { Spellings } from '../base/key-names.js';
import { accepts, isRequired } from '../schema/accepts.js';
import {
  branchesOf,
  fieldNamed,
  isOpen,
  partOf,
  readableBranches,
  tagsOf,
} from '../schema/navigate.js';
import type { Shape } from '../schema/shape.js';
import { isPassedOver } from './admission.js';
import { cellsNamed } from './aliases.js';
import { adapt, coerce } from './coerce.js';
import { prepare } from './prepare.js';
import type { Cell } from './setting.js';
import type { Walk } from './walk.js';

/** What some mappings have for one tag of a branch. */
interface TagMatch {
  key: string;
  field: Shape;
  agrees: boolean;
}

/** The tags of a branch that some mappings give. One whose reference or YAML tag has no value says nothing. */
function tagsIn(
  branch: Shape,
  cells: readonly Cell[],
  walk: Walk,
  spellings: Spellings,
): TagMatch[] {
  return tagsOf(branch).flatMap(([key, field]) => {
    const named = cells
      .flatMap((each) => cellsNamed(each, [key], spellings))
      .filter((each) => each.value !== null && !isPassedOver(each, field, walk));
    // Where any key is allowed, another spelling may be a key of its own.
    const typed = named.findLast((each) => !branch.rest || each.key === key);
    let isKnown = true;
    const fail = (): void => {
      isKnown = false;
    };
    const cell = typed && prepare(typed, false, walk.rules, fail);
    if (!cell || !isKnown || (cell.value === '' && 'raw' in cell)) return [];
    return { key, field, agrees: accepts(field, cell.value) || coerce(field, cell) !== undefined };
  });
}

/** How many of a branch's tags the layers agree with; -1 if they differ from one that has a single value. */
export function agreement(
  branch: Shape,
  cells: readonly Cell[],
  walk: Walk,
  spellings = new Spellings(),
): number {
  const tags = tagsIn(branch, cells, walk, spellings);
  const isOther = tags.some(({ field, agrees }) => !agrees && field.values.length === 1);
  return isOther ? -1 : tags.filter(({ agrees }) => agrees).length;
}

/** The branches of a union that a value may take, as it is or, if it `coerces`, coerced, in the union's order. */
export function candidatesFor(
  union: Shape,
  cells: readonly Cell[],
  coerces: boolean,
  walk: Walk,
): Shape[] {
  const top = cells.at(-1) as Cell;
  const options = readableBranches(union);
  const typed = options.filter((option) => isOpen(option) || accepts(option, top.value));
  if (isMapping(top.value)) {
    const own = cells.filter((cell) => cell === top || cell.layer.source !== 'default');
    const spellings = new Spellings();
    return typed.filter((option) => agreement(option, own, walk, spellings) >= 0);
  }
  // Any text would do as a list of one.
  const isList = typed.length === 0 || /^\s*\[/.test(String(top.value));
  const isCoercible = (option: Shape): boolean =>
    (option.kind !== 'list' || isList) &&
    (adapt(option, top) ?? (coerces ? coerce(option, top) : undefined)) !== undefined;
  return options.filter((option) => typed.includes(option) || isCoercible(option));
}

/** What one mapping says of its branch. */
interface Leaning {
  /** The branches that its tags allow and that know most of its keys. */
  fitting: Shape[];
  /** Those of them that it stands for by itself: it has their tag, or else all that they require. */
  chosen: Shape[];
  /** Whether it has more than the tags that choose them. */
  hasMore: boolean;
}

function leaningOf(cell: Cell, branches: readonly Shape[], walk: Walk): Leaning {
  const spellings = new Spellings();
  const keys = Object.keys(cell.value as Mapping).filter(
    (key) => !walk.ignored?.has({ ...cell, parent: cell, key }),
  );
  const tags = branches.map((branch) => tagsIn(branch, [cell], walk, spellings));
  // A value that no branch has is a mistake, and rules none out.
  const known = new Set(tags.flat().flatMap(({ key, agrees }) => (agrees ? key : [])));
  const telling = tags.map((own) => own.filter(({ key, agrees }) => !agrees && known.has(key)));
  const tagKeys = new Set(telling.flat().map(({ key }) => key));
  const allowed = branches.filter((_, i) => telling[i]?.length === 0);
  const unknown = allowed.map(
    (branch) =>
      keys.filter((key) => fieldNamed(branch, key) === undefined && !partOf(branch, key)).length,
  );
  const fitting = allowed.filter((_, i) => unknown[i] === Math.min(...unknown));
  const isWhole = (branch: Shape): boolean => {
    const names = new Set(keys.flatMap((key) => fieldNamed(branch, key) ?? []));
    const lacks = [...branch.fields].some(([name, field]) => isRequired(field) && !names.has(name));
    return names.size > 0 && !lacks;
  };
  const chosen = tagKeys.size > 0 ? fitting : fitting.filter(isWhole);
  return { fitting, chosen, hasMore: keys.length > tagKeys.size };
}

/** A lower mapping that is of another branch than a higher one. */
export interface LeftBranch {
  cell: Cell;
  /** The mapping that changes the branch. */
  by: Cell;
  /** Whether anything but its tag is lost. */
  hasMore: boolean;
}

/** Those of some mappings, lowest first, that lie under one which changes the branch of a union. */
export function branchesLeft(
  shapes: readonly Shape[],
  mappings: readonly Cell[],
  walk: Walk,
): LeftBranch[] {
  const branches = shapes.flatMap(branchesOf).filter((branch) => accepts(branch, {}));
  const left: LeftBranch[] = [];
  let under: Omit<LeftBranch, 'by'>[] = [];
  let current: Shape[] = [];
  for (const cell of branches.length > 1 ? mappings : []) {
    const { fitting, chosen, hasMore } = leaningOf(cell, branches, walk);
    const shared = current.filter((branch) => fitting.includes(branch));
    if (shared.length > 0) current = shared;
    else if (chosen.length > 0) {
      if (current.length > 0) {
        left.push(...under.map((each) => ({ ...each, by: cell })));
        under = [];
      }
      current = chosen;
    }
    under.push({ cell, hasMore });
  }
  return left;
}
