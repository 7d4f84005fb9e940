import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { scratchFolder } from '../shared/scratch-folder.js';
import { MAIN } from '../support/command.js';
import { scenario } from '../support/scenario.js';

const example = (file: string) =>
  readFileSync(new URL(`../../config/schedulers/${file}`, import.meta.url), 'utf8');

const PEOPLE = {
  sql: `CREATE TABLE people AS SELECT 'canary' || n AS name FROM generate_series(1, 20) n`,
  rules: [['people.name', 'fake first_name']],
};
const MASKED = `SELECT count(*) FROM people WHERE name NOT LIKE 'canary%'`;

describe.skipIf(process.platform === 'win32')("the schedulers' examples", () => {
  test("cron's line masks the target and prints nothing", async () => {
    const target = await scenario(PEOPLE);
    const home = scratchFolder();
    const variables = Object.entries(target.env).map(([name, value]) => `${name}='${value}'\n`);
    writeFileSync(path.join(home, 'maskwright.env'), variables.join(''));
    writeFileSync(path.join(home, 'maskwright'), `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"`, {
      mode: 0o755,
    });
    const line = /^(?:[\d*]+ ){5}(.*)$/m.exec(example('crontab'))![1].replace(' shop ', ` ${target.name} `);
    const output = await promisify(execFile)('/bin/sh', ['-c', line], { env: { HOME: home, PATH: home } });
    expect(output).toEqual({ stdout: '', stderr: '' });
    expect(await target.value(MASKED)).toBe('20');
  });

  test("Kubernetes' two commands mask the target, and the worker stops on SIGTERM", async () => {
    const target = await scenario(PEOPLE);
    const [, cronJob, deployment] = parseAllDocuments(example('kubernetes.yaml')).map((document) =>
      document.toJS(),
    );
    const own = { shop: target.name, '/backups': scratchFolder() };
    const start = ({ template }) =>
      target.start(
        template.spec.containers[0].args.map((arg: string) => own[arg] ?? arg),
        { MASKWRIGHT_HOME: scratchFolder() },
      );
    const worker = start(deployment.spec);
    onTestFinished(() => void worker.child.kill('SIGKILL'));
    const { code, stderr } = await start(cronJob.spec.jobTemplate.spec).ended;
    expect(code, stderr).toBe(0);
    expect(await target.value(MASKED)).toBe('20');
    worker.child.kill('SIGTERM');
    expect(await worker.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('Jobs done: 3,') });
  });
});
