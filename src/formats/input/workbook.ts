import { inflateRawSync } from 'node:zlib';
import { codeOf, MaskwrightError } from '../../shared/errors.js';
import { fileError } from './file-error.js';
import { MAX_FILE_BYTES } from './text.js';

const MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES;
const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const ERROR_CELL = /<(?:\w+:)?c\s[^<>]*\bt=["']e["'][^<>]*/;

/** The reader has no limit of size, and gives a cell such as #N/A as empty, which would drop a condition. */
function inspect(zip: Buffer, file: string): void {
  const tooLarge = fileError(
    file,
    `It unpacks to over ${MAX_UNPACKED_BYTES / 2 ** 20} MiB, the limit for a workbook.`,
  );
  const end = zip.lastIndexOf(DIRECTORY_END);
  let room = MAX_UNPACKED_BYTES;
  let entry = zip.readUInt32LE(end + 16);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    if (zip.readUInt32LE(entry + 24) >= room) throw tooLarge;
    const local = zip.readUInt32LE(entry + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    let content = zip.subarray(start, start + zip.readUInt32LE(entry + 20));
    try {
      if (zip.readUInt16LE(entry + 10) !== 0) content = inflateRawSync(content, { maxOutputLength: room });
    } catch (error) {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge : error;
    }
    room -= content.length;
    const cell = ERROR_CELL.exec(content.toString('latin1'))?.[0];
    if (cell) {
      const place = /\br=["'](\w+)/.exec(cell)?.[1] ?? '';
      throw fileError(file, `The cell ${place} of a sheet shows an error such as #N/A. Correct or clear it.`);
    }
    entry += 46 + zip.readUInt16LE(entry + 28) + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return String((cell as string | boolean | null) ?? '');
}

/** Every sheet of an .xlsx file, with its cells as text. */
export async function readSheets(bytes: Buffer, file: string): Promise<{ name: string; rows: string[][] }[]> {
  const { default: readXlsx } = await import('read-excel-file/node');
  try {
    inspect(bytes, file);
    const sheets = await readXlsx<string>(bytes, { parseNumber: String, trim: false });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((cells) => cells.map(textOf)) }));
  } catch (error) {
    if (error instanceof MaskwrightError) throw error;
    throw fileError(file, 'It is not a readable .xlsx workbook. Save it again as that, or as CSV.');
  }
}
