import type { Definition } from '../definition/definition.js';
import { type Edit, withChildren } from '../edit/edit-node.js';
import { childOf } from '../edit/find-node.js';
import { commentOf } from '../formats/comments/marker.js';
import type { Format } from '../formats/format.js';

/** The comment that tells an editor where the schema is. */
export function schemaHint({
  options: { schemaUrl },
  file: { format, section },
}: Definition): string {
  if (schemaUrl === undefined || section) return '';
  if (format.name === 'yaml')
    return `${commentOf('#', `yaml-language-server: $schema=${schemaUrl}`)}\n`;
  return format.name === 'toml' ? `${commentOf('#:schema', schemaUrl)}\n` : '';
}

/** A file's `$schema`, if it has one, set to `schemaUrl`. The old address describes the old keys. */
export function withSchemaKey({ options: { schemaUrl } }: Definition, edit: Edit): Edit {
  const old = childOf(edit.root, '$schema');
  if (schemaUrl === undefined || typeof old?.value !== 'string' || old.value === schemaUrl)
    return edit;
  const children = edit.root
    .children()
    .map((child) => (child === old ? { ...old, value: schemaUrl, intact: false } : child));
  return { ...edit, root: withChildren(edit.root, children) };
}

const HINT = /^(#\s*(?:yaml-language-server:\s*\$schema=|\$schema:\s*|:schema\s+))\S+/;

/** A text whose editor hints point to `schemaUrl`. */
export function withSchemaHints(
  { options: { schemaUrl } }: Definition,
  text: string,
  format: Format,
): string {
  if (schemaUrl === undefined || !/[$:]schema/.test(text)) return text;
  const address = commentOf('#', schemaUrl).slice(1).trim();
  return (format.locate?.(text).comments ?? []).reduceRight((result, { start, end }) => {
    const comment = text.slice(start, end);
    const changed = comment.replace(HINT, (_, lead: string) => lead + address);
    return changed === comment ? result : result.slice(0, start) + changed + result.slice(end);
  }, text);
}
