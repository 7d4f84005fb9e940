const WORD = /[\p{L}\p{N}]+/gu;
/** A longer value is known by its beginning. */
const MOST_WORDS = 8;
const FIRST_SLOTS = 1 << 12;
/** At half full this takes 100 MB. */
const MOST_SLOTS = 1 << 23;

function wordsOf(text: string): string[] {
  // In JSON and array text, an escaped line break would otherwise join the next word.
  return (
    text
      .toLowerCase()
      .replace(/\\[nrt]/g, ' ')
      .match(WORD) ?? []
  );
}

/** Whether a value is unlikely to stand elsewhere by chance, as "Smith" or "12" would. */
export function isDistinctive(value: string): boolean {
  const words = wordsOf(value);
  const text = words.join('');
  const digits = text.replace(/\D/g, '').length;
  if (/\S@\S/.test(value)) return words.length >= 2;
  if (digits === text.length) return digits >= 9;
  return text.length >= 8 && (words.length >= 2 || digits > 0);
}

/** Hashes ever longer runs of words, to 53 bits and never to 0. */
class RunHash {
  private low = 0;
  private high = 0;

  reset(): void {
    this.low = 0x811c9dc5;
    this.high = 0x2545f491;
  }

  add(word: string): number {
    let { low, high } = this;
    for (let at = 0; at <= word.length; at++) {
      const code = at < word.length ? word.charCodeAt(at) : 0;
      low = Math.imul(low ^ code, 0x01000193);
      low ^= low >>> 15;
      high = Math.imul(high + code, 0x5bd1e995);
      high ^= high >>> 13;
    }
    this.low = low;
    this.high = high;
    return (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
  }
}

/** Values to look for in text, whatever their letter case and punctuation. It keeps hashes, not values. */
export class Needles {
  size = 0;
  private hashes = new Float64Array(FIRST_SLOTS);
  private origins = new Uint32Array(FIRST_SLOTS);
  private longest = 0;
  private readonly hash = new RunHash();

  /** Leaves room for one more batch. */
  get isFull(): boolean {
    return this.size > MOST_SLOTS * 0.45;
  }

  private slotOf(hash: number): number {
    const mask = this.hashes.length - 1;
    let slot = hash & mask;
    while (this.hashes[slot] !== 0 && this.hashes[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  private put(hash: number, origin: number): void {
    const slot = this.slotOf(hash);
    if (this.hashes[slot] === 0) this.size++;
    this.hashes[slot] = hash;
    this.origins[slot] = origin;
  }

  private grow(): void {
    const { hashes, origins } = this;
    this.hashes = new Float64Array(hashes.length * 2);
    this.origins = new Uint32Array(hashes.length * 2);
    this.size = 0;
    hashes.forEach((hash, slot) => hash !== 0 && this.put(hash, origins[slot]!));
  }

  add(value: string, origin: number): void {
    if (this.size * 2 >= this.hashes.length) this.grow();
    const words = wordsOf(value).slice(0, MOST_WORDS);
    this.longest = Math.max(this.longest, words.length);
    this.hash.reset();
    this.put(
      words.reduce((_, word) => this.hash.add(word), 1),
      origin,
    );
  }

  /** Calls back with the origin of each value that the text holds. */
  search(text: string, onHit: (origin: number) => void): void {
    const words = wordsOf(text);
    for (let first = 0; first < words.length; first++) {
      this.hash.reset();
      for (let last = first; last < Math.min(words.length, first + this.longest); last++) {
        const slot = this.slotOf(this.hash.add(words[last]!));
        if (this.hashes[slot] !== 0) onHit(this.origins[slot]!);
      }
    }
  }
}
