import type { Issue } from '../base/errors.js';
import { nearest } from '../base/key-names.js';
import type { Given } from './definition.js';
import { OPTIONS } from './options.js';

/** The options that may be a class's methods. Other functions, such as an ArkType schema, stay as they are. */
const HOOKS = [
  'afterRead',
  'beforeWrite',
  'onWarning',
  'onMigrate',
  'detectVersion',
  'expandEnv',
] as const;

/** The options of an instance: its `own`, and else its fields, getters and methods. */
export function collectOptions(instance: object, own: Given): Given {
  const entries = OPTIONS.map((name) => {
    const value: unknown = own[name] ?? (instance as Given)[name];
    return [
      name,
      typeof value === 'function' && HOOKS.some((hook) => hook === name)
        ? value.bind(instance)
        : value,
    ];
  });
  return Object.fromEntries(entries);
}

/** Warnings for the members of an instance, up to its `base` class, that look like a mistyped option. */
export function mistypedOptions(
  instance: object,
  base: object,
  own: Given,
  options: Given,
): Issue[] {
  const names = new Set(Object.keys(own));
  for (let at = instance; at && at !== base; at = Object.getPrototypeOf(at))
    for (const name of Object.getOwnPropertyNames(at)) names.add(name);
  return [...names].flatMap((name): Issue[] => {
    if (name in options || name in base || name.startsWith('_')) return [];
    const meant = nearest(name, OPTIONS) as keyof Given | undefined;
    // Beside the option itself, a like name is the app's own.
    if (meant === undefined || options[meant] !== undefined) return [];
    const message = `there is no option "${name}", so it is ignored. Did you mean "${meant}"?`;
    return [{ severity: 'warning', path: '', message, source: 'default' }];
  });
}
