// Loaded with --import. Kills the process at the moment of sealing that KILL_AT counts to.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import pg from 'pg';

let left = Number(process.env.KILL_AT);
const moment = () => --left === 0 && process.kill(process.pid, 'SIGKILL');

const { rename } = fs.promises;
fs.promises.rename = async (from, to) => {
  await rename(from, to);
  if (/(report\.html|evidence\.json|pruned\.json)$/.test(to)) moment();
};
syncBuiltinESMExports();

// Once the seal is inserted, and once it is committed.
const { query } = pg.Client.prototype;
const sealing = new WeakSet();
pg.Client.prototype.query = function (statement, ...rest) {
  const text = statement?.text ?? statement;
  if (/^insert into "cfg"."maskingseal"/.test(text)) sealing.add(this);
  else if (/^COMMIT/.test(text) && sealing.delete(this)) {
    moment();
    const done = rest.pop();
    return query.call(this, statement, ...rest, (...outcome) => (moment(), done(...outcome)));
  }
  return query.call(this, statement, ...rest);
};
