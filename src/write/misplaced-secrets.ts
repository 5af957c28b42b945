import { describeValue, entriesOf, isContainer, leavesIn } from '../base/data.js';
import type { Finding } from '../layers/setting.js';
import { type View, withLists } from './comparison.js';
import type { Loan } from './loans.js';
import type { Origin } from './origin.js';

function secretsIn(origin: Origin, value: unknown): unknown[] {
  if (origin.isSecret) return leavesIn(value);
  return isContainer(value)
    ? entriesOf(value).flatMap(([key, child]) => secretsIn(origin.child(key), child))
    : [];
}

/** The findings of a refused write, without the secrets that it has moved to keys which are not secret themselves. */
export function withoutSecrets(
  findings: Finding[],
  before: View,
  earlier: readonly Loan[],
): Finding[] {
  const lent = earlier.flatMap(({ isSecret, forms }) => (isSecret ? forms : []));
  const secrets = [...secretsIn(before.origin, withLists(before.value)), ...lent];
  const quoted = new Set(secrets.filter((secret) => typeof secret === 'string').map(describeValue));
  const unquote = (text: string): string => (quoted.has(text) ? 'a secret value' : text);
  return findings.map((finding) => ({
    ...finding,
    message: finding.message.replace(/(?<=found |^)"(?:[^"\\]|\\.)*"/g, unquote),
  }));
}
