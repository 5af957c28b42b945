export type { Indirect, Reader } from '../running/reader.js';
