import { describeValue, equal, getOwn, isContainer, isMapping } from '../base/data.js';
import type { Path } from '../base/key-path.js';
import { listOf } from '../base/text.js';
import { withChildren } from '../edit/amend.js';
import { type EditNode, freshNode } from '../edit/edit-node.js';
import { rootOf } from '../layers/prepare.js';
import { isRequired } from '../schema/accepts.js';
import { defaultInput } from '../schema/defaults.js';
import { describeShape } from '../schema/describe.js';
import { holdsSecret, isWhollySecret } from '../schema/secret-values.js';
import { type Shape, someShape } from '../schema/shape.js';
import { placeholder } from './placeholder.js';
import { keyInFile, type Spelling, spell } from './spell.js';

/** The values that a key allows, if they are few and fixed. */
function choicesOf(shape: Shape): unknown[] {
  if (shape.kind === 'list' && shape.rest?.kind === 'choice') return shape.rest.values;
  return shape.kind === 'union' && shape.options.every((option) => choicesOf(option).length > 0)
    ? shape.options.flatMap(choicesOf)
    : shape.values;
}

/** The comment lines for a key: its description, its choices, and whether it is required. */
export function describeKey(shape: Shape, required = false): string[] {
  const choices = choicesOf(shape).map((value) =>
    typeof value === 'string' && /^[\w.-]+$/.test(value) ? value : describeValue(value),
  );
  return [
    ...(shape.meta.description ? [shape.meta.description] : []),
    ...(choices.length > 1
      ? [`${shape.kind === 'list' ? 'Any' : 'One'} of: ${listOf(choices, 'or')}`]
      : []),
    ...(required
      ? [choices.length > 1 ? 'Required.' : `Required: ${describeShape(shape, true)}.`]
      : []),
  ];
}

/** Whether a default can stand in a file and mean the same there. A secret one may not. */
export function isWritableDefault(shape: Shape, input: unknown, { hasNull }: Spelling): boolean {
  if (input === undefined || (input === null && !hasNull) || holdsSecret(shape, input))
    return false;
  // zod neither checks a default nor rewrites it, as it does a value from a file.
  if (
    !shape.fallback?.of ||
    someShape(shape, ({ conversion, kind }) => Boolean(conversion) || kind === 'object')
  )
    return true;
  const parsed = shape.tryParse(input);
  return !parsed || (parsed.success && equal(parsed.data, input));
}

/** Whether a value stands under a header of its own in TOML. */
export function isTable(value: unknown): boolean {
  return isMapping(value) || (Array.isArray(value) && value.length > 0 && value.every(isMapping));
}

function pathsOf(node: EditNode, path: Path): Path[] {
  return [path, ...node.children().flatMap((child) => pathsOf(child, [...path, child.key]))];
}

/** Where in a template a key stands. */
interface Place {
  path: Path;
  /** The folder that its relative paths start from. */
  root: string;
  /** The sections around it, which a recursive schema must not open again. */
  open: readonly object[];
  /** It lies in a section that is a comment, or that is secret. */
  asleep: boolean;
  isSecret: boolean;
}

/** Builds the keys of a template. */
class TemplateKeys {
  readonly dormant: Path[][] = [];

  constructor(
    private readonly spelling: Spelling,
    private readonly hasComments: boolean,
    private readonly commented: boolean,
  ) {}

  private key(field: Shape, given: unknown, place: Place): EditNode[] {
    const { path, root, open, asleep } = place;
    const key = path.at(-1) as string;
    const input = given ?? defaultInput(field);
    const section =
      field.kind === 'union' && input === undefined ? (field.options[0] ?? field) : field;
    const isSection = section.kind === 'object' && !open.includes(section.core) && input !== null;
    const isImplied = input === undefined && !field.optional && !isRequired(field);
    const isSecret = place.isSecret || isWhollySecret(field) || isWhollySecret(section);
    const hasDefault =
      !isSecret &&
      (isSection ? input !== undefined : isWritableDefault(field, input, this.spelling));
    const isLive = (isImplied || hasDefault) && !this.commented;
    if (!isLive && !this.hasComments) return [];
    const node = isSection
      ? this.mapping(section, input, { ...place, isSecret, asleep: asleep || !isLive })
      : freshNode(key, spell(field, hasDefault ? input : placeholder(field), root, this.spelling));
    if (!isLive && !asleep) this.dormant.push(pathsOf(node, path));
    return [
      {
        ...node,
        key,
        note: { above: describeKey(field, input === undefined && isRequired(field)) },
      },
    ];
  }

  mapping(shape: Shape, given: unknown, place: Place, skipped: readonly string[] = []): EditNode {
    const nodes = [...shape.fields].flatMap(([key, field]) => {
      if (skipped.includes(key)) return [];
      return this.key(field, getOwn(given, key), {
        ...place,
        path: [...place.path, keyInFile(shape, key, this.spelling)],
        root: rootOf(field, place.root),
        open: [...place.open, shape.core],
      });
    });
    if (this.spelling.tablesLast)
      nodes.sort((a, b) => Number(isTable(a.value)) - Number(isTable(b.value)));
    const isTall = (node: EditNode | undefined): boolean =>
      Boolean(node?.note?.above.length) ||
      (isContainer(node?.value) && node.children().length > 0 && isTable(node.value));
    const spaced = nodes.map((node, i) =>
      i > 0 && (isTall(node) || isTall(nodes[i - 1]))
        ? { ...node, note: { above: [null, ...(node.note?.above ?? [])] } }
        : node,
    );
    return withChildren(freshNode('', {}), spaced);
  }
}

/**
 * Every key of a schema, with its default or a placeholder. `dormant` has, for each key with no default,
 * or for all if they are `commented`, its path and those inside it. Without comments, such keys are left out.
 */
export function templateKeys(
  shape: Shape,
  root: string,
  spelling: Spelling,
  options: { skipped: readonly string[]; hasComments: boolean; commented: boolean },
): { root: EditNode; dormant: Path[][] } {
  const keys = new TemplateKeys(spelling, options.hasComments, options.commented);
  const top = shape.options.find((option) => option.kind === 'object') ?? shape;
  const isSecret = isWhollySecret(shape);
  const place = { path: [], root: rootOf(shape, root), open: [], asleep: false, isSecret };
  return {
    root: keys.mapping(top, defaultInput(shape), place, options.skipped),
    dormant: keys.dormant,
  };
}
