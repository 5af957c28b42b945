import { paths } from './builtins.js';
import { codeOf } from './errors.js';

/** Node's own `require`, as a module at that path would have it. No bundler follows it. */
export function requireFrom(file: string): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(file);
}

/**
 * A dependency that is too large for apps' bundles, from where dcfg is installed. A bundle has no such place, so it
 * gets `undefined`, unless it finds the package beside itself or a dcfg near the file `near`.
 */
export function findInstalled<Package>(name: string, near?: string): Package | undefined {
  const places = [
    // A bundler may leave this name out, or make it a relative path.
    () => typeof __filename === 'string' && paths.isAbsolute(__filename) && __filename,
    () => near && requireFrom(near).resolve('dcfg/package.json'),
  ];
  for (const find of places) {
    try {
      const place = find();
      if (place) return requireFrom(place)(name);
    } catch (error) {
      if (!codeOf(error).includes('MODULE_NOT_FOUND')) throw error;
    }
  }
  return undefined;
}
