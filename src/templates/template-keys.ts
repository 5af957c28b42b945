import { getOwn, isContainer, isMapping } from '../base/data.js';
import type { Path } from '../base/key-path.js';
import { type EditNode, freshNode, withChildren } from '../edit/edit-node.js';
import { rootOf } from '../layers/prepare.js';
import { isRequired } from '../schema/accepts.js';
import { isUnderlaid, underlay } from '../schema/defaults.js';
import { describeKey } from '../schema/key-comment.js';
import { branchesOf } from '../schema/navigate.js';
import { allowedScopes, generatorOf } from '../schema/notes.js';
import { placeholder } from '../schema/samples.js';
import { holdsSecret, isWhollySecret } from '../schema/secret-values.js';
import type { Shape } from '../schema/shape.js';
import { isRecursive } from '../schema/shape.js';
import { Finished } from '../schema/validate.js';
import { keyInFile, type Spelling, spell } from '../write/spell.js';

/** Whether a default can stand in a file: it holds no secret, and each part of it has a form there. */
export function isWritableDefault(shape: Shape, input: unknown, { hasNull }: Spelling): boolean {
  const hasForm = (value: unknown): boolean =>
    isContainer(value)
      ? Object.values(value).every(hasForm)
      : !(value instanceof Finished) && (value !== null || hasNull);
  return input !== undefined && hasForm(input) && !holdsSecret(shape, input);
}

/** Whether a scope's file is to be offered a key: it may set that, and would get no warning for it. */
export function isOffered(shape: Shape, scope: string | undefined): boolean {
  const isWanted = !shape.meta.deprecated || isRequired(shape);
  return isWanted && (allowedScopes(shape)?.includes(scope as string) ?? true);
}

/** Whether a value stands under a header of its own in TOML. */
export function isTable(value: unknown): boolean {
  return isMapping(value) || (Array.isArray(value) && value.length > 0 && value.every(isMapping));
}

/** What goes into a template, and how. */
interface TemplateChoices {
  /** Top-level keys to leave out, and the scope whose file it is. */
  skipped: readonly string[];
  scope: string;
  hasComments: boolean;
  commented: boolean;
}

/** Where in a template a key stands. */
interface Nesting {
  path: Path;
  /** The folder that its relative paths start from. */
  root: string;
  /** The sections around it, which a recursive schema must not open again. */
  open: readonly Shape[];
  /** It lies in a section that is a comment, or that is secret. */
  asleep: boolean;
  isSecret: boolean;
}

/** Whether a section lies in itself. Sections that hold each other have endless ways to nest, so two levels stand for all. */
function isEndless(section: Shape, open: readonly Shape[], isSpare: boolean): boolean {
  if (open.some(({ core }) => core === section.core)) return true;
  return isSpare && open.length > 1 && isRecursive(section) && open.filter(isRecursive).length > 1;
}

/** Builds the keys of a template. */
class TemplateKeys {
  readonly dormant: Path[] = [];

  constructor(
    private readonly spelling: Spelling,
    private readonly choices: TemplateChoices,
  ) {}

  private key(field: Shape, given: unknown, position: Nesting): EditNode[] {
    const { path, root, open, asleep } = position;
    const key = path.at(-1) as string;
    const input = given === undefined ? underlay(field) : given;
    const section =
      field.kind === 'union' && input === undefined ? (field.options[0] ?? field) : field;
    // A default that does not lie under the file is written as a whole, or not at all.
    const isPartial =
      !isUnderlaid(field) && input !== undefined && !isWritableDefault(field, input, this.spelling);
    const isSection =
      section.kind === 'object' &&
      !isEndless(section, open, input === undefined && field.optional) &&
      input !== null &&
      !isPartial;
    const isImplied = input === undefined && !field.optional && !isRequired(field);
    const isSecret = position.isSecret || isWhollySecret(field) || isWhollySecret(section);
    const hasDefault =
      !isSecret && (isSection ? isMapping(input) : isWritableDefault(field, input, this.spelling));
    const isLive = (isImplied || hasDefault) && !this.choices.commented;
    if (!isLive && !this.choices.hasComments) return [];
    const node = isSection
      ? this.mapping(section, input, { ...position, isSecret, asleep: asleep || !isLive })
      : freshNode(key, spell(field, hasDefault ? input : placeholder(field), root, this.spelling));
    if (!isLive && !asleep) this.dormant.push(path);
    return [
      {
        ...node,
        key,
        note: {
          above: describeKey(
            field,
            input === undefined && isRequired(field) && !generatorOf(field),
          ),
        },
      },
    ];
  }

  mapping(
    shape: Shape,
    given: unknown,
    position: Nesting,
    skipped: readonly string[] = [],
  ): EditNode {
    const nodes = [...shape.fields].flatMap(([key, field]) => {
      if (skipped.includes(key) || !isOffered(field, this.choices.scope)) return [];
      return this.key(field, getOwn(given, key), {
        ...position,
        path: [...position.path, keyInFile(shape, key, this.spelling)],
        root: rootOf(field, position.root),
        open: [...position.open, shape],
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
 * Every key of a schema, with its default or a placeholder. `dormant` has the keys with no default,
 * or all if they are `commented`. Without comments, such keys are left out.
 */
export function templateKeys(
  shape: Shape,
  root: string,
  spelling: Spelling,
  options: TemplateChoices,
): { root: EditNode; dormant: Path[] } {
  const keys = new TemplateKeys(spelling, options);
  const top = branchesOf(shape).find(({ kind }) => kind === 'object') ?? shape;
  const isSecret = isWhollySecret(shape);
  const position = { path: [], root: rootOf(shape, root), open: [], asleep: false, isSecret };
  return {
    root: keys.mapping(top, underlay(shape), position, options.skipped),
    dormant: keys.dormant,
  };
}
