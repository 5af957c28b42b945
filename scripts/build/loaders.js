// In src/, a .cts file of plain `require` calls names what is loaded on first use. Left alone, rolldown would put each
// such module in the file that requires it, and Node would have to parse it at every start.
import { relative } from 'node:path';

/** `formats/yaml/editor.ts` is built to `formats-yaml-editor.cjs`, and a package to a file of its name. */
function fileNameOf(specifier, id) {
  const name = specifier.startsWith('.') ? relative('src', id).replace(/\.ts$/, '') : specifier;
  return `${name.replace(/^@/, '').replace(/[\\/]/g, '-')}.cjs`;
}

/** A plugin that gives each module that a loader requires a file of its own, and leaves the `require` call as it is. */
export function splitAtLoaders() {
  const emitted = new Set();
  return {
    name: 'split-at-loaders',
    async resolveId(specifier, importer, { kind }) {
      if (kind !== 'require-call' || !importer.endsWith('.cts')) return null;
      const found = await this.resolve(specifier, importer, { kind: 'import-statement' });
      if (!found || found.external) return found;
      const fileName = fileNameOf(specifier, found.id);
      if (!emitted.has(fileName))
        this.emitFile({
          type: 'chunk',
          id: found.id,
          fileName,
          preserveSignature: 'allow-extension',
        });
      emitted.add(fileName);
      return { id: `./${fileName}`, external: 'absolute' };
    },
  };
}
