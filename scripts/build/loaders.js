// In src/, a .cts file of plain `require` calls names what is loaded on first use. Left alone, rolldown would put each
// such module in the file that requires it, and Node would have to parse it at every start.
import { relative } from 'node:path';

/** `src/formats/yaml/editor.ts` is built to a file named `formats-yaml-editor`. */
const nameOf = (id) => relative('src', id).replace(/\.ts$/, '').replace(/[\\/]/g, '-');

/** A plugin that gives each module that a loader requires a file of its own, and keeps the `require` call. */
export function splitAtLoaders() {
  const emitted = new Map();
  return {
    name: 'split-at-loaders',
    // As an ES module a loader needs no wrapper, whose helpers would be one more file to load.
    transform(code, id) {
      if (!id.endsWith('.cts')) return null;
      const { start, expression } = this.parse(code, { lang: 'ts' }).body.find(
        ({ type }) => type === 'TSExportAssignment',
      );
      return `${code.slice(0, start)}export default ${code.slice(expression.start)}`;
    },
    async resolveId(specifier, importer, { kind }) {
      if (kind !== 'require-call' || !importer.endsWith('.cts')) return null;
      const found = await this.resolve(specifier, importer, { kind: 'import-statement' });
      if (!found || found.external) return found;
      const name = specifier.startsWith('.') ? nameOf(found.id) : specifier.replace('/', '-');
      if (!emitted.has(name))
        emitted.set(name, this.emitFile({ type: 'chunk', id: found.id, name }));
      return { id: `./${name}.cjs`, external: 'absolute' };
    },
    // rolldown may have merged the module into another file, which exports all that it does.
    generateBundle(_, bundle) {
      for (const chunk of Object.values(bundle).filter(({ type }) => type === 'chunk'))
        for (const [name, reference] of emitted)
          chunk.code = chunk.code.replaceAll(`./${name}.cjs`, `./${this.getFileName(reference)}`);
    },
  };
}
