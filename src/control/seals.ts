import type { Knex } from 'knex';
import { canonicalRows, type Shape } from './canonical.js';
import { lock } from './postgres.js';
import { ofTarget } from './records.js';
import type { SealRow, Seals, TargetName } from './types.js';

const SEALS = 'cfg.maskingseal';

const SEAL: Shape<SealRow> = {
  number: ['sealnumber', 'whole'],
  runId: ['runid', 'text'],
  command: ['command', 'text'],
  phase: ['phase', 'text'],
  sealedAt: ['sealedat', 'time'],
  sealedBy: ['sealedby', 'text'],
  seal: ['seal', 'text'],
};

function chainOf(db: Knex, target: TargetName): Promise<SealRow[]> {
  return canonicalRows(ofTarget(db(SEALS), target).orderBy('sealnumber'), SEAL);
}

export function sealsIn(db: Knex): Seals {
  return {
    chain: (target) => chainOf(db, target),

    async document(target, number) {
      const [text] = (await ofTarget(db(SEALS), target)
        .where({ sealnumber: number })
        .pluck('evidence')) as string[];
      return text ?? '';
    },

    append: (target, make) =>
      db.transaction(async (transaction) => {
        await lock(transaction, `seals ${JSON.stringify([target.name, target.workspace ?? ''])}`);
        const made = await make(await chainOf(transaction, target));
        await transaction(SEALS).insert({
          databasename: target.name,
          workspacename: target.workspace,
          sealnumber: made.number,
          runid: made.runId,
          command: made.command,
          phase: made.phase,
          sealedat: made.sealedAt,
          sealedby: made.sealedBy,
          seal: made.seal,
          evidence: made.text,
        });
      }),
  };
}
