import type { KeyedRandom } from '../keyed/keyed-random.js';
import { asciiSize, DIGITS, sizeOf, UPPER_CASE, type Size } from '../values/text.js';

/** A set of texts to draw from, whose size and longest member are known without listing it. */
export interface Words {
  draw: (random: KeyedRandom) => string;
  longest: Size;
  /** About how many different texts there are. */
  variety: number;
}

export function longestOf(sizes: readonly Size[]): Size {
  const longest = { chars: 0, bytes: 0 };
  for (const { chars, bytes } of sizes) {
    longest.chars = Math.max(longest.chars, chars);
    longest.bytes = Math.max(longest.bytes, bytes);
  }
  return longest;
}

export function literal(text: string): Words {
  return { draw: () => text, longest: sizeOf(text), variety: 1 };
}

export function listOf(texts: readonly string[]): Words {
  return {
    draw: (random) => texts[random.below(texts.length)]!,
    longest: longestOf(texts.map(sizeOf)),
    variety: new Set(texts).size,
  };
}

/** Gives a function that draws a position, each as often as its weight says. */
export function weightedPositions(weights: readonly number[]): (random: KeyedRandom) => number {
  let total = 0;
  const ends = Float64Array.from(weights, (weight) => (total += weight));
  return (random) => {
    const point = random.fraction() * total;
    let low = 0;
    let high = ends.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ends[middle]! > point) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

export function anyOf(choices: readonly Words[], weights?: readonly number[]): Words {
  if (choices.length === 1) return choices[0]!;
  const position = weights && weightedPositions(weights);
  return {
    draw: (random) => choices[position ? position(random) : random.below(choices.length)]!.draw(random),
    longest: longestOf(choices.map(({ longest }) => longest)),
    variety: choices.reduce((sum, { variety }) => sum + variety, 0),
  };
}

export function inOrder(parts: readonly Words[]): Words {
  if (parts.length === 1) return parts[0]!;
  const draws = parts.map(({ draw }) => draw);
  return {
    draw(random) {
      let text = '';
      for (const draw of draws) text += draw(random);
      return text;
    },
    longest: {
      chars: parts.reduce((sum, { longest }) => sum + longest.chars, 0),
      bytes: parts.reduce((sum, { longest }) => sum + longest.bytes, 0),
    },
    variety: parts.reduce((product, { variety }) => product * variety, 1),
  };
}

export function repeated(words: Words, min: number, max: number, separator: string): Words {
  return {
    draw: (random) =>
      Array.from({ length: random.between(min, max) }, () => words.draw(random)).join(separator),
    longest: {
      chars: max * (words.longest.chars + separator.length) - separator.length,
      bytes: max * (words.longest.bytes + separator.length) - separator.length,
    },
    variety: Math.min(words.variety ** max, 2 ** 128),
  };
}

export function characters(alphabet: string, count: number): Words {
  return {
    draw:
      alphabet === DIGITS ? (random) => random.digits(count) : (random) => random.characters(alphabet, count),
    longest: asciiSize(count),
    variety: Math.min(alphabet.length ** count, 2 ** 128),
  };
}

/** A number of that many digits, without a leading 0. */
export function wholeNumber(digits: number): Words {
  const least = 10 ** (digits - 1);
  return {
    draw: (random) => String(least + random.below(9 * least)),
    longest: asciiSize(digits),
    variety: 9 * least,
  };
}

export const PATTERN_SYMBOLS: Readonly<Record<string, string>> = {
  '#': DIGITS,
  '?': UPPER_CASE,
  '*': DIGITS + UPPER_CASE,
};

/** Each symbol becomes a character of its alphabet; a backslash keeps the next character as it is. */
export function fromSymbols(pattern: string, alphabets = PATTERN_SYMBOLS): Words {
  const parts = [...pattern.matchAll(/\\(.)|([#?*!])\2*|[^\\#?*!]+|\\/gsu)].map(([run, escaped, symbol]) => {
    const alphabet = symbol && alphabets[symbol];
    return alphabet ? characters(alphabet, run.length) : literal(escaped ?? run);
  });
  return inOrder(parts);
}
