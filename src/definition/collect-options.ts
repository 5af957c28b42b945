import { type Issue, messageOf } from '../base/errors.js';
import { nearest } from '../base/key-names.js';
import { faultIn, optionWarning } from './check-options.js';
import { type GivenOptions, NEWER_OPTIONS, OPTIONS, type OptionName } from './options.js';

/** The key under which a class from `defineConfig` keeps its options, which are never taken for the app's own members. */
export const DECLARED: unique symbol = Symbol('declared');

/** The options that may be a class's methods. Other functions, such as an ArkType schema, stay as they are. */
const HOOKS: readonly OptionName[] = [
  'afterRead',
  'beforeWrite',
  'onWarning',
  'onMigrate',
  'detectVersion',
  'expandEnv',
];

/** A read that only dcfg's look at a getter has caused must leave no trace. */
const QUIET: GivenOptions = { writeBack: false, onMissing: 'defaults', onWarning: () => {} };

/**
 * The options of an instance: its `own`, and else its fields, getters and methods. A member that has the name of an
 * option newer than 0.1.0, but not its form, is the app's own, and so is a getter that uses the config.
 */
export class Members {
  /** The members that are the app's own. */
  private readonly ignored = new Set<OptionName>();
  private readonly untold: Issue[] = [];
  /** The newer members whose getters are running. */
  private readonly asking = new Set<OptionName>();

  constructor(
    private readonly instance: object,
    /** The prototype at which the app's members end. */
    private readonly base: object,
    readonly own: GivenOptions,
  ) {}

  /** Whether the present call comes from a getter that dcfg is looking at. */
  get isAsking(): boolean {
    return this.asking.size > 0;
  }

  collect(names: readonly OptionName[] = OPTIONS): GivenOptions {
    const options = Object.fromEntries(
      names.map((name) => {
        const value = this.own[name] ?? this.member(name);
        const isMethod = typeof value === 'function' && HOOKS.includes(name);
        return [name, isMethod ? value.bind(this.instance) : value];
      }),
    );
    return this.isAsking ? { ...options, ...QUIET } : options;
  }

  private member(name: OptionName): unknown {
    const instance = this.instance as GivenOptions & { [DECLARED]?: GivenOptions };
    if (!NEWER_OPTIONS.some((newer) => newer === name)) return instance[name];
    if (this.asking.has(name)) this.ignore(name, 'its getter uses the config');
    if (this.ignored.has(name)) return undefined;
    this.asking.add(name);
    try {
      const value: unknown = instance[name];
      // The app has not asked for this promise, so nothing else would handle its failure.
      if (value instanceof Promise) value.catch(() => {});
      // Ignoring a path that lacks its brackets would print the secret.
      const isMeant =
        value === instance[DECLARED]?.[name] || (name === 'secrets' && typeof value === 'string');
      const fault = isMeant ? undefined : faultIn(name, value);
      // The fault would quote the value, and that of an app's own `secrets` is one.
      if (fault) this.ignore(name, name === 'secrets' ? 'it is no list of key paths' : fault);
      return this.ignored.has(name) ? undefined : value;
    } catch (error) {
      this.ignore(name, `its getter failed: ${messageOf(error)}`);
      return undefined;
    } finally {
      this.asking.delete(name);
    }
  }

  private ignore(name: OptionName, why: string): void {
    if (this.ignored.has(name)) return;
    this.ignored.add(name);
    this.untold.push(
      optionWarning(
        `the member "${name}" is taken for the app's own, and ignored as an option: ${why}`,
      ),
    );
  }

  /** Warnings for the members that have proved to be the app's own since this was last asked. */
  takeWarnings(): Issue[] {
    return this.untold.splice(0);
  }

  /** Warnings for the members that look like a mistyped option. */
  mistyped(options: GivenOptions): Issue[] {
    const { instance, base } = this;
    const names = new Set(Object.keys(this.own));
    for (let at = instance; at && at !== base; at = Object.getPrototypeOf(at))
      for (const name of Object.getOwnPropertyNames(at)) names.add(name);
    return [...names].flatMap((name) => {
      if (name in options || name in base || name.startsWith('_')) return [];
      const meant = nearest(name, OPTIONS) as OptionName | undefined;
      // Beside the option itself, a like name is the app's own.
      if (meant === undefined || options[meant] !== undefined) return [];
      return optionWarning(
        `there is no option "${name}", so it is ignored. Did you mean "${meant}"?`,
      );
    });
  }
}
