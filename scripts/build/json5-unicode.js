import { fileURLToPath } from 'node:url';

const TABLES = fileURLToPath(import.meta.resolve('json5/lib/unicode.js'));

const CLASSES = String.raw`
  exports.Space_Separator = /\p{Zs}/u;
  exports.ID_Start = /[\p{L}\p{Nl}]/u;
  exports.ID_Continue = /[\p{L}\p{Nl}\p{Mn}\p{Mc}\p{Nd}\p{Pc}]/u;`;

/** A plugin that gives json5 the engine's Unicode classes. Its own tables are two thirds of its size. */
export const nativeUnicode = () => ({
  name: 'native-unicode',
  load: (id) => (id === TABLES ? CLASSES : null),
});
