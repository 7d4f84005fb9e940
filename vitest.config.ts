import { defineConfig } from 'vitest/config';

const WITHOUT_SERVER = 'test/{rules,backup,shared,embedded}/**/*.test.ts';
const SLOW = 'test/**/*.slow.test.ts';
const withServer = { globalSetup: 'test/support/start-server.ts', setupFiles: 'test/support/each-file.ts' };

const common = {
  // Loading and warming up the product again for each file would only cost time.
  isolate: false,
  // Generous, because real servers and processes share the machine's few cores.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    // The tests spend much of their time waiting for servers, so no core is set aside.
    maxWorkers: '100%',
    // A project's global setup runs only when one of its files does.
    projects: [
      { test: { name: 'standalone', include: [WITHOUT_SERVER], ...common } },
      {
        test: {
          name: 'server',
          include: ['test/**/*.test.ts'],
          exclude: [WITHOUT_SERVER, SLOW],
          ...withServer,
          ...common,
        },
      },
      { test: { name: 'slow', include: [SLOW], ...withServer, ...common, testTimeout: 900_000 } },
    ],
  },
});
