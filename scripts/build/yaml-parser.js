// dcfg uses only the event parser of js-yaml. That package builds its schemas and its writer's patterns as it loads,
// which would take a third of a start, and a bundler keeps such calls unless it is told that they have no effect.
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const MODULE = fileURLToPath(import.meta.resolve('js-yaml'));

const WITHOUT_EFFECT = [
  'defineScalarTag',
  'defineSequenceTag',
  'defineMappingTag',
  'Schema',
  'YAML11_SCHEMA',
  'RegExp',
  'String.raw',
];

/** A plugin that gives js-yaml as its parser alone. It is a build of its own, as those hints are not true of our code. */
export function yamlParser() {
  const source = `export { getScalarValue, parseEvents, YAMLException } from ${JSON.stringify(MODULE)};`;
  async function handler() {
    const { output } = await build({
      input: 'parser',
      plugins: [
        { name: 'parser', resolveId: (id) => id, load: (id) => (id === 'parser' ? source : null) },
      ],
      treeshake: { manualPureFunctions: WITHOUT_EFFECT, propertyReadSideEffects: false },
      write: false,
    });
    return output[0].code;
  }
  return { name: 'yaml-parser', load: (id) => (id === MODULE ? handler() : null) };
}
