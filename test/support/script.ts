import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';

/** Runs a file written for psql: each statement commits by itself, and COPY takes the lines after it. */
export async function runScript(url: string, script: string): Promise<void> {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  const token = /--[^\n]*|\/\*.*?\*\/|\bE'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|\$(\w*)\$.*?\$\1\$|;|$/gs;
  try {
    for (let start = 0; start < script.length;) {
      const match = token.exec(script)!;
      if (match[0] !== ';' && match[0] !== '') continue;
      const statement = script.slice(start, match.index);
      start = match.index + 1;
      if (!/FROM stdin$/.test(statement)) {
        await client.query(statement);
        continue;
      }
      const end = script.indexOf('\n\\.\n', start);
      await pipeline(Readable.from([script.slice(start + 1, end + 1)]), client.query(copyFrom(statement)));
      token.lastIndex = start = end + 4;
    }
  } finally {
    await client.end();
  }
}
