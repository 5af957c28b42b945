import { restate } from '../base/errors.js';
import { limitError } from '../base/limits.js';
import type { Definition } from '../definition/definition.js';
import { decode } from '../file/encoding.js';

/** A definition whose file is what a stream gives. It is for looking at: there is no place to write it to. */
export async function withPipedFile(
  definition: Definition,
  stream: AsyncIterable<Buffer>,
): Promise<Definition> {
  const {
    file: { path: file },
    limits,
  } = definition;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limits.size) throw restate(limitError('size', limits), { file });
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  return { ...definition, content: { bytes, ...decode(bytes, file, 'Repair it') } };
}
