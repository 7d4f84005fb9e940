import { createRequire } from 'node:module';
import type * as ParquetWasm from 'parquet-wasm/node';

export type Wasm = typeof ParquetWasm;

/** Above what ordinary parts need. */
const KEPT_MEMORY_BYTES = 128 * 1024 * 1024;

let instance: Wasm | undefined;

/**
 * WebAssembly memory never shrinks, and a trap leaves it in an unknown state. So after a huge value or
 * a failure the instance is left to the garbage collector, and the next call gets a new one.
 */
export function withWasm<T>(work: (wasm: Wasm) => T): T {
  const wasm = instance ?? loadInstance();
  instance = undefined;
  const result = work(wasm);
  const memory = wasm.wasmMemory() as { buffer: ArrayBuffer };
  if (memory.buffer.byteLength <= KEPT_MEMORY_BYTES) instance = wasm;
  return result;
}

/** `import` would cache the module, and its memory, for good. */
function loadInstance(): Wasm {
  const require = createRequire(import.meta.url);
  const file = require.resolve('parquet-wasm/node');
  const wasm = require(file) as Wasm;
  delete require.cache[file];
  return wasm;
}
