import { distinctBy, groupBy } from '../base/data.js';
import type { ConfigError, Issue } from '../base/errors.js';
import { pathTo } from '../base/key-path.js';
import type { Task } from '../base/task.js';
import type { Definition } from '../definition/definition.js';
import { scopesOf } from '../definition/scopes.js';
import type { Document } from '../layers/document.js';
import { type Finding, type Layer, type Setting, settingNear } from '../layers/setting.js';
import { openDocument } from '../store/open.js';
import { evaluate, evaluateLayers } from './evaluate.js';
import type { Evaluation } from './evaluation.js';
import { openOrSkip } from './files.js';
import { isFileFault, issuesIn } from './opened.js';
import { issuesOf } from './report.js';
import { surroundingsOf } from './surroundings.js';
import { withoutUnsetKeys } from './unset-keys.js';
import { advance } from './upgrade/advance.js';

/** Evaluates a file as if it were migrated. Writes nothing. */
export function* inspect(
  definition: Definition,
  stored = openOrSkip(definition),
): Task<Evaluation> {
  const document = yield* advance(definition, stored);
  return yield* evaluate(definition, document, yield* surroundingsOf(definition, document));
}

/** What some work gives, or else what `recover` makes of its problem with a file. */
function* orElse<T>(work: () => Task<T>, recover: (error: ConfigError) => T): Task<T> {
  try {
    return yield* work();
  } catch (error) {
    if (!isFileFault(error)) throw error;
    return recover(error);
  }
}

/** Whether a finding is about one key of a file by itself, and not about what else is set or missing. */
function isOwnFault(
  { cell, path, unknown, custom }: Finding,
  root: Setting,
  file: string,
): boolean {
  if (cell?.layer.file !== file) return false;
  const setting = settingNear(root, path);
  if (unknown || setting.failed) return true;
  if (setting.top?.layer !== cell.layer || pathTo(setting).length < path.length) return false;
  return (
    !custom || (!setting.children && setting.declared.tryParse(setting.input)?.success === false)
  );
}

/** The issues in a scope's own values, also where a higher layer hides them or another file is broken. */
function* issuesInScope(definition: Definition, stored: Document): Task<Issue[]> {
  const document = yield* advance(definition, stored);
  if (!document.stored || !definition.options.schema) return document.warnings;
  const others = yield* orElse(
    function* (): Task<Layer[]> {
      const { below, above } = yield* surroundingsOf(definition, document);
      return [...below, ...above];
    },
    () => [],
  );
  const evaluation = yield* evaluateLayers(definition, [...others, document], document);
  const { root, findings, issues } = evaluation;
  return issuesOf({
    ...evaluation,
    findings: findings.filter((finding) => isOwnFault(finding, root, document.file)),
    issues: issues.filter(({ file }) => document.files.some((each) => each.file === file)),
  });
}

/** Every issue in a file and in its scopes, or in the one that is named. Only a broken definition makes it throw. */
export function* check(definition: Definition, open?: () => Document): Task<Issue[]> {
  const { options, files } = definition;
  let issues = yield* orElse(function* (): Task<Issue[]> {
    const document = open ? open() : openOrSkip(definition);
    return options.schema
      ? issuesOf(withoutUnsetKeys(definition, yield* inspect(definition, document)))
      : (yield* advance(definition, document)).warnings;
  }, issuesIn);
  if (files.length === 1) return issues;
  // A text that stands in for the file, as an editor's copy does, is checked without the other scopes.
  const scopes = open ? [definition] : scopesOf(definition);
  for (const scope of scopes)
    issues = issues.concat(
      yield* orElse(
        () => issuesInScope(scope, open?.() ?? openOrSkip(scope, openDocument)),
        issuesIn,
      ),
    );
  const covered = new Set(scopes.map(({ file: { path } }) => path));
  const isCovered = ({ file }: Issue): boolean =>
    covered.has(file as string) || !files.some(({ path }) => path === file);
  const distinct = distinctBy(
    issues.filter(isCovered),
    ({ file, variable, line, column, path, message }) =>
      [file, variable, line, column, path, message].join('\n'),
  );
  return [...groupBy(distinct, ({ file }) => file).values()].flatMap((own) =>
    own.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
  );
}
