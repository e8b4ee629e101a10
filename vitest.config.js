import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/notices.ts'],
    testTimeout: 180_000,
    // Tests import the package by name, and so run its built output as plain Node does.
    server: { deps: { external: [/\/dist\//] } },
  },
});
