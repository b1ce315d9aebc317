import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // They would take `npm test` past five minutes, and CI runs them apart.
    exclude: process.env.COVARIA_FAULTS ? [] : ['test/faults/**'],
    setupFiles: ['test/support/setup.ts'],
    // Test files share a process, so the estimators are loaded and warmed up once.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
