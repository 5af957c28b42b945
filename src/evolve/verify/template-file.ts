import { describeValue, getPath, type Mapping } from '../../base/data.js';
import { equal } from '../../base/equality.js';
import { ConfigError } from '../../base/errors.js';
import { fold } from '../../base/key-names.js';
import { type Path, parsePath, pathTo } from '../../base/key-path.js';
import type { Task } from '../../base/task.js';
import type { Document } from '../../layers/document.js';
import { resolve } from '../../layers/resolve.js';
import {
  type Cell,
  type Finding,
  isSecret,
  type Setting,
  settingNear,
} from '../../layers/setting.js';
import { hasReference } from '../../layers/sources/references.js';
import { generatorOf } from '../../schema/notes.js';
import { hasSecrets } from '../../schema/shape.js';
import { isKeyedByShipped } from '../../store/shipped-file.js';
import { statedVersion } from '../../store/version.js';
import {
  isMissing,
  orRefusal,
  type Report,
  type Stage,
  seriousFindings,
} from '../snapshots/stage.js';

/** Checks that the file which an app ships as `templateFile` is current and valid, and has the schema's defaults. */
export class TemplateCheck {
  constructor(
    private readonly stage: Stage,
    private readonly shipped: Document,
    private readonly report: Report,
  ) {}

  private tell(path: Path, message: string, cell?: Cell): void {
    const { file, line } = this.shipped.locate(cell ? pathTo(cell) : path, 'key');
    this.report('error', path, `in ${file}${cell && line ? `:${line}` : ''}, ${message}`);
  }

  /** Whether a value is one that only the user's machine can give. */
  private isIndirect(cell: Cell | undefined): boolean {
    if (!cell) return false;
    return (
      hasReference(cell.value, this.stage.given) || this.shipped.tagAt?.(pathTo(cell)) !== undefined
    );
  }

  /** Compares a setting with its default. The entries of a record or list that has none are only examples. */
  private checkDefault(setting: Setting, unset: unknown, faults: readonly Finding[]): void {
    const { declared, top, input, shape, children = [] } = setting;
    const path = pathTo(setting);
    // The stage has supplied the keys that the file leaves to the user.
    if (top?.layer.source !== 'override' || getPath(this.shipped.data, pathTo(top)) === undefined)
      return;
    if (generatorOf(declared) && !this.isIndirect(top))
      this.tell(path, 'it has a value, which each installation is meant to generate', top);
    else if (shape.kind === 'object' && !shape.field)
      for (const child of children) this.checkDefault(child, unset, faults);
    else if (!this.isIndirect(top) && !faults.some((each) => each.cell === top)) {
      // `60s` and `1m` are one duration.
      const read = (value: unknown): unknown => {
        const parsed = declared.tryParse(value);
        return parsed?.success ? parsed.data : (value ?? declared.fallback?.value());
      };
      const given = getPath(unset, path);
      if ((given === undefined && !declared.fallback) || equal(read(input), read(given))) return;
      const isShown = !isSecret(setting) && !hasSecrets(declared);
      const values = `it is ${describeValue(top.value)}, and the schema's default is ${describeValue(read(given))}`;
      const isSingle = typeof top.value !== 'object';
      this.tell(path, isShown && isSingle ? values : "it is not the schema's default", top);
    }
  }

  /** With a schema that takes any key, only the steps can tell an old one. */
  private *checkOldKeys(): Task<void> {
    const { stage, shipped } = this;
    const result = yield* orRefusal(stage.run(shipped.data as Mapping, 0, stage.definition.latest));
    if (result instanceof ConfigError) return;
    for (const { kind, path, from = path, step } of result.migration?.changes ?? [])
      if (kind === 'moved' || kind === 'removed')
        this.tell(
          parsePath(from),
          `it is a key that ${step} has ${kind}. If it is in use again, give the file its version`,
        );
  }

  *run(): Task<void> {
    const { stage, shipped } = this;
    const { given, definition } = stage;
    const version = statedVersion(given, shipped);
    if (version !== undefined && version < given.latest)
      return this.tell(
        [],
        `the version is ${version}, and the latest is ${given.latest}. Run "dcfg migrate" on that file`,
      );
    if (version === undefined && isKeyedByShipped(given)) yield* this.checkOldKeys();
    const evaluation = yield* stage.evaluate(
      stage.fileOf(shipped.data as Mapping, given.latest),
      0,
    );
    const faults = seriousFindings(evaluation);
    for (const finding of faults) {
      const { path, message, cell, unknown, points } = finding;
      // A key that has no default may be left for the user to fill in, as a blank or in a comment.
      const isLeft =
        isMissing(finding, evaluation) &&
        (isSecret(settingNear(evaluation.root, path)) ||
          fold(shipped.text).includes(fold(String(path.at(-1)))));
      const isKept = unknown && given.options.unknownKeys === 'keep';
      if (!isLeft && !isKept && !(points === 'value' && this.isIndirect(cell)))
        this.tell(path, message, cell);
    }
    this.checkDefault(
      evaluation.root,
      resolve(definition.shape, [], definition).root.input,
      faults,
    );
  }
}
