import { getPath, isContainer, isMapping, type Mapping } from '../../base/data.js';

/** The keywords whose values are data, and those whose keys are names. Neither holds an `$id`. */
const DATA = /^(?:default|examples|const|enum)$/;
const NAMES = /^(?:(?:patternP|p)roperties|definitions|\$defs|dependencies|dependentSchemas)$/;

/** The address of a JSON Schema that names none. Nothing is ever fetched. */
const NOWHERE = 'dcfg:/';

/** An address without its fragment, and that fragment. */
function absolute(reference: string, base: string): [address: string, fragment: string] {
  const [, name = '', fragment = ''] = /^([^#]*)#?(.*)$/s.exec(reference) ?? [];
  if (name === '') return [base, fragment];
  return [URL.canParse(name, base) ? new URL(name, base).href : name, fragment];
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The keys of a JSON Pointer, such as `/a~1b/0`. */
export function keysOfPointer(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** The parts of one JSON Schema by their `$id` and their anchors. */
export class References {
  /** Each part, with the address that its references start from. */
  private readonly bases = new Map<Mapping, string>();
  private readonly named = new Map<string, unknown>();
  private readonly idKeyword: string;

  constructor(private readonly root: unknown) {
    const { $schema, $id } = isMapping(root) ? root : ({} as Mapping);
    // After draft 4, `id` is a note like any other.
    const isOld = $schema === undefined ? $id === undefined : /draft-0[34]/.test(String($schema));
    this.idKeyword = isOld ? 'id' : '$id';
    this.named.set(`${NOWHERE}#`, root);
    this.add(root, NOWHERE);
  }

  /** All its parts that are mappings. */
  get all(): Iterable<Mapping> {
    return this.bases.keys();
  }

  private add(json: unknown, outer: string): void {
    if (Array.isArray(json)) for (const each of json) this.add(each, outer);
    if (!isMapping(json) || this.bases.has(json)) return;
    const id = json[this.idKeyword];
    const [base, fragment] = absolute(typeof id === 'string' ? id : '', outer);
    this.bases.set(json, base);
    for (const name of [id === undefined ? id : fragment, json.$anchor, json.$dynamicAnchor])
      if (typeof name === 'string' && !this.named.has(`${base}#${name}`))
        this.named.set(`${base}#${name}`, json);
    for (const [keyword, value] of Object.entries(json))
      if (isContainer(value) && !DATA.test(keyword))
        this.add(NAMES.test(keyword) ? Object.values(value) : value, base);
  }

  /** What a reference in a part names, if this JSON Schema has that. */
  follow(from: Mapping, reference: string): unknown {
    const [address, fragment] = absolute(reference, this.bases.get(from) ?? NOWHERE);
    if (!decoded(fragment).startsWith('/')) return this.named.get(`${address}#${fragment}`);
    // Some generators give a part an `$id`, and still point from the top.
    const documents = [this.named.get(`${address}#`), reference[0] === '#' ? this.root : undefined];
    const paths = [decoded(fragment), fragment].map(keysOfPointer);
    return documents
      .flatMap((document) => paths.map((path) => getPath(document, path)))
      .find((target) => target !== undefined);
  }

  /** Whether a part lies under no `$id` but that of the top. */
  isAtTop(json: Mapping): boolean {
    return this.bases.get(json) === this.bases.get(this.root as Mapping);
  }
}
