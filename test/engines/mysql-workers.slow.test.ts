import { expect, test } from 'vitest';
import { PLUGIN, serve, startWorker } from '../pipeline/queue-support.js';
import { engineTarget, numbers } from './support/engine-target.js';
import { hasMysql, mysqlEngine } from './support/mysql.js';

const engine = mysqlEngine();

test.skipIf(!hasMysql)(
  "workers give a local run's result on MySQL, though one is frozen in a chunk",
  async () => {
    const target = await engineTarget(
      engine,
      async (database) => {
        await database.execute('CREATE TABLE badges (id int PRIMARY KEY, code varchar(20))');
        await database.insert(
          'badges',
          ['id', 'code'],
          numbers(600).map((n) => [n, `canary${n}`]),
        );
      },
      [['badges.code', 'badge']],
    );
    const state = () => target.state(['SELECT * FROM badges']);
    const options = { plugins: [PLUGIN], chunkRows: 200 };
    await target.run(options);
    const local = await state();
    await target.restore();

    const frozen = await startWorker(target, 'config', { MISHAP: 'SIGSTOP masking' });
    const running = target.run({ ...options, queue: 'config' });
    await Promise.race([frozen.printed(/SIGSTOP while/), running]);
    await serve(target, 'config', {}, { lockSeconds: 1 });
    expect(await running).toMatchObject({ safeToShare: true });
    await frozen.wakeAndStop();
    expect(await state()).toEqual(local);
  },
);
