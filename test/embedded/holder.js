// Stands for a command: holds the embedded server until a line arrives or it is interrupted.
import pg from 'pg';
import { acquireEmbeddedServer } from '../../dist/embedded/index.js';

const say = (message) => console.log(JSON.stringify(message));
const server = await acquireEmbeddedServer(process.argv[2], { settings: { fsync: 'off' } }).catch((error) => {
  say({ error: error.message });
  process.exit(1);
});
await server.ensureDatabase('shared');

async function finish() {
  const client = new pg.Client({ connectionString: server.url('shared'), options: ' ' });
  await client.connect();
  const { rows } = await client.query('SELECT current_database() AS "lastUsed"');
  await client.end();
  await server.release();
  say(rows[0]);
  process.stdin.destroy();
}
process.once('SIGINT', finish);
process.stdin.once('data', finish);
say({ pid: server.pid, url: server.url('shared') });
