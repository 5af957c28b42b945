import { type Edit, startEdit } from '../edit/edit-node.js';
import type { Document } from './document.js';

/** The edit so far of a document, which may be none. */
export function editOf(document: Document): Edit {
  return document.edit ?? startEdit(document.data);
}
