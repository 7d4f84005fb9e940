import { RE2JS } from 're2js';
import { messageOf } from '../shared/errors.js';
import type { Clue, ValueReader } from './classify.js';
import type { Conventions, Kind } from './conventions/load.js';
import { DETECTORS, nameKey, type Detector } from './detectors.js';

const NAME_LOCALES = ['en', 'de', 'fr', 'es'];
const FEWEST_FOR_WEAK = 4;
/** Only so much of a long text is searched. */
const LONGEST_VALUE = 4000;

interface NameLists {
  faker: { rawDefinitions: { person?: { first_name?: Record<string, string[]> } } };
}

async function knownFirstNames(): Promise<Set<string>> {
  const locales = await Promise.all(
    NAME_LOCALES.map((name) => import(`@faker-js/faker/locale/${name}`) as Promise<NameLists>),
  );
  const lists = locales.flatMap(({ faker }) => Object.values(faker.rawDefinitions.person?.first_name ?? {}));
  return new Set(lists.flat().map(nameKey));
}

function patternDetector(kind: Kind, pattern: string): Detector {
  try {
    const regex = RE2JS.compile(pattern);
    return { says: `match a pattern of ${kind.name}`, share: 0.6, test: (value) => regex.matches(value) };
  } catch (error) {
    throw kind.fault('patterns', `${messageOf(error)}. Write it in RE2 syntax.`);
  }
}

function shareOf(values: readonly string[], detector: Detector, firstNames: ReadonlySet<string>): number {
  let misses = 0;
  for (const value of values) {
    if (!detector.test(value, firstNames) && ++misses > values.length * (1 - detector.share)) return 0;
  }
  return 1 - misses / values.length;
}

/** Says what the shapes of a column's values suggest. No clue quotes a value. */
export async function valueReader({ kinds }: Conventions): Promise<ValueReader> {
  const detectors = kinds.flatMap((kind) =>
    [
      ...kind.values.map((name): Detector => DETECTORS[name]),
      ...kind.patterns.map((pattern) => patternDetector(kind, pattern)),
    ].map((detector) => ({ kind, detector })),
  );
  const firstNames = await knownFirstNames();
  return (sample, type) => {
    const values = [...new Set(sample)].map((value) => value.slice(0, LONGEST_VALUE));
    return detectors.flatMap(({ kind, detector }): Clue[] => {
      const { says, isWeak = false } = detector;
      if (!kind.types.includes(type) || values.length < (isWeak || type !== 'text' ? FEWEST_FOR_WEAK : 1))
        return [];
      const share = shareOf(values, detector, firstNames);
      if (share === 0) return [];
      // What is found in a few values says less about the column than what nearly all of them are.
      const confidence = detector.share < 0.5 ? 0.6 : (isWeak ? 0.6 : 0.75) + 0.2 * share;
      const reason = `${Math.ceil(share * 100 - 1e-9)}% of the sampled values ${says}`;
      return [{ kind, confidence, reason, isWeak }];
    });
  };
}
