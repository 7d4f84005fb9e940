import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { scenario } from '../support/scenario.js';
import { SHOP } from '../support/shop.js';

const example = (file: string) =>
  readFileSync(new URL(`../../config/schedulers/${file}`, import.meta.url), 'utf8');

describe("the schedulers' examples", () => {
  test('for Databricks and Airflow mask the target: plan, a process for each table, two at once, cleanup', async () => {
    const [plan, each, cleanup] = parse(example('databricks/databricks.yml')).resources.jobs.maskwright_shop
      .tasks;
    const tables: string[] = JSON.parse(each.for_each_task.inputs);
    const argsOf = (task): string[] => task.spark_python_task.parameters;
    // The backup goes to the home folder instead of Azure.
    const [first, forTable, last] = [
      argsOf(plan).slice(0, -2),
      argsOf(each.for_each_task.task),
      argsOf(cleanup),
    ];

    const dag = example('airflow_dag.py');
    expect([...dag.matchAll(/"maskwright (run .*?)"/g)].map(([, command]) => command)).toEqual(
      [first, forTable, last].map((args) => args.join(' ').replace('{{input}}', '{quote(name)}')),
    );
    expect(JSON.parse(/^TABLES = (.*)$/m.exec(dag)![1])).toEqual(tables);

    const shop = await scenario(SHOP);
    await shop.run();
    const expected = await shop.state();
    await shop.restore();
    const task = async (args: string[], table = '') => {
      const filled = args.map((arg) => (arg === 'shop' ? shop.name : arg.replace('{{input}}', table)));
      const { code, stdout, stderr } = await shop.command([...filled, '--json']);
      expect(code, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    const results = [await task(first)];
    results.push(...(await Promise.all(tables.slice(0, 2).map((table) => task(forTable, table)))));
    // Where a table has been left out, the last task must not pass.
    expect((await shop.failedRun({ stages: [last.at(-1)] })).exitCode).toBe(3);
    results.push(...(await Promise.all(tables.slice(2).map((table) => task(forTable, table)))));
    results.push(await task(last));

    expect(new Set(results.map(({ runId }) => runId)).size).toBe(1);
    expect(results.slice(0, 3).map(({ safeToShare }) => safeToShare)).toEqual([false, false, false]);
    expect(results.at(-1).safeToShare).toBe(true);
    expect(await shop.state()).toEqual(expected);
  });
});
