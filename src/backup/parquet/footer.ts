import { createRequire } from 'node:module';
import type { NamedColumn } from '../../shared/column-type.js';

/** The little that is used of parquetjs-lite, which ships no types. */
interface ParquetJs {
  ParquetEnvelopeReader: {
    openBuffer(bytes: Buffer): Promise<{ readHeader(): Promise<void>; readFooter(): Promise<Footer> }>;
  };
}

interface Footer {
  num_rows: { valueOf(): number };
  /** The root, then the columns. */
  schema: { name: string }[];
}

const { ParquetEnvelopeReader } = createRequire(import.meta.url)('parquetjs-lite') as ParquetJs;

/** Asks a reader that shares no code with the writer. Returns what is wrong. */
export async function checkFooter(
  bytes: Buffer,
  columns: NamedColumn[],
  rows: number,
): Promise<string | undefined> {
  let footer: Footer;
  try {
    // Its `ParquetReader` would stop at the first DECIMAL column; the envelope reader does not.
    const reader = await ParquetEnvelopeReader.openBuffer(bytes);
    await reader.readHeader();
    footer = await reader.readFooter();
  } catch {
    return 'has no readable Parquet footer';
  }
  if (Number(footer.num_rows) !== rows) return `has ${Number(footer.num_rows)} rows instead of ${rows}`;
  const names = footer.schema.slice(1).map(({ name }) => name);
  const same = names.length === columns.length && columns.every(({ name }, index) => name === names[index]);
  return same ? undefined : 'has other columns than the manifest gives';
}
