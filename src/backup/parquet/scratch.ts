/** Room for an ordinary part twice: as columns, and as an Arrow stream. Untouched pages cost nothing. */
const SCRATCH_BYTES = 40 * 1024 * 1024;
const ALIGNMENT = 16;

let memory: ArrayBuffer | undefined;

/**
 * Hands out the same memory for each part, because fresh buffers of this size cost page faults and
 * full garbage collections. What it gave is valid until the next `Scratch` is made on this thread.
 */
export class Scratch {
  private used = 0;

  /** Holds whatever was there before. */
  take(length: number): Uint8Array {
    if (this.used + length > SCRATCH_BYTES) return new Uint8Array(length);
    memory ??= new ArrayBuffer(SCRATCH_BYTES);
    const bytes = new Uint8Array(memory, this.used, length);
    this.used += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    return bytes;
  }
}
