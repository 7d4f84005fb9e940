import { defineConfig } from 'vitest/config';

const WITHOUT_SERVER = 'test/{rules,backup,shared,embedded}/**/*.test.ts';
const SLOW = 'test/**/*.slow.test.ts';
const globalSetup = 'test/support/start-server.ts';

/** Generous, because real servers and processes share the machine's few cores. */
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // The tests spend much of their time waiting for servers, so no core is set aside.
    maxWorkers: '100%',
    // A project's global setup runs only when one of its files does.
    projects: [
      { test: { name: 'standalone', include: [WITHOUT_SERVER], ...timeouts } },
      {
        test: {
          name: 'server',
          include: ['test/**/*.test.ts'],
          exclude: [WITHOUT_SERVER, SLOW],
          globalSetup,
          ...timeouts,
        },
      },
      { test: { name: 'slow', include: [SLOW], globalSetup, ...timeouts, testTimeout: 900_000 } },
    ],
  },
});
