// dcfg uses only the event parser of js-yaml. Loading the whole package would take a third of a start.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

/** The parts of js-yaml's build that the parser needs. Its schemas are made on loading, so no bundler drops them. */
const NEEDED = /^\/\/#region src\/(?:common\/|parser\/(?:events|parser|parser_scalar)\.ts)/;

/** Writes js-yaml's parser, and nothing else of it, to one file with its licence. */
export async function buildYamlParser(file) {
  const read = (name) =>
    readFileSync(
      join(dirname(fileURLToPath(import.meta.resolve('js-yaml/package.json'))), name),
      'utf8',
    );
  const regions = read('dist/js-yaml.mjs')
    .split(/^(?=\/\/#region )/m)
    .filter((region) => NEEDED.test(region));
  const source = `${regions.join('')}\nexport { getScalarValue, parseEvents, YAMLException };`;
  const postBanner = `/*! The parser of js-yaml ${JSON.parse(read('package.json')).version}\n\n${read('LICENSE')}*/`;
  await build({
    input: 'parser',
    plugins: [{ name: 'parser', resolveId: (id) => id, load: () => source }],
    output: { file, format: 'cjs', minify: true, comments: false, postBanner },
  });
}
