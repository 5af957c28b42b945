import { getOwn } from '../../base/data.js';
import { wordsOf } from '../../base/key-words.js';
import { parseBytes, parseDuration } from '../../base/units.js';

/** What a number counts, going by a word in its name or its description. */
export interface Unit {
  word: string;
  measures: 'time' | 'rate' | 'size' | 'share';
  /** How large it is. A megabyte has two sizes, since people mean either. */
  sizes: number[];
}

const SHARES = { percent: 0.01, percentage: 0.01, pct: 0.01, ratio: 1, fraction: 1 };

/** These are units only at the end of a longer text: `delayMin`, but not `minDelay`. */
const AMBIGUOUS = /^(?:.|us|min)$/;

function unitNamed(word: string, isRate: boolean): Unit | undefined {
  if (!/^[a-z]+$/.test(word)) return undefined;
  const time = parseDuration(`1${word.replace(/^msecs?$/, 'ms')}`);
  if (time) return { word, measures: isRate ? 'rate' : 'time', sizes: [isRate ? 1 / time : time] };
  const short = word.replace(/^(?:([kmgt])(?:ilo|ega|iga|era))?bytes?$/, '$1b');
  const sizes = [short.replace(/^(.)b$/, '$1ib'), short].flatMap(
    (each) => parseBytes(`1${each}`) ?? [],
  );
  if (sizes.length > 0) return { word, measures: 'size', sizes };
  const share = getOwn(SHARES, word) as number | undefined;
  return share === undefined ? undefined : { word, measures: 'share', sizes: [share] };
}

/** The units that a key or a description names, in order. */
export function unitsIn(text: string): Unit[] {
  const words = wordsOf(text.replace(/(?<=[KMGT]i)B/g, 'b'));
  return words.flatMap((word, index) => {
    const mayBeUnit = !AMBIGUOUS.test(word) || (index > 0 && index === words.length - 1);
    return (mayBeUnit && unitNamed(word, words[index - 1] === 'per')) || [];
  });
}

/** What a number is multiplied by to go from one unit to another. There is nothing if they measure different things. */
export function factorsBetween(from: Unit, to: Unit): number[] {
  if (from.measures !== to.measures) return [];
  const factors = [0, -1].map((end) => Number(from.sizes.at(end)) / Number(to.sizes.at(end)));
  return [...new Set(factors)];
}
