/** Bundles the command and the library, and sets up the unit tests. */
import { defineConfig } from 'vitest/config';

export default defineConfig({
  ssr: { noExternal: process.env.VITEST ? undefined : true },
  build: {
    ssr: true,
    target: 'node18',
    outDir: 'out/node',
    rolldownOptions: {
      input: { cli: 'cli/main.ts', index: 'library/index.ts' },
      // Optional speed-ups of `ws`, which it does without.
      external: ['bufferutil', 'utf-8-validate'],
      output: { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
  test: {
    include: ['{shared,native,library,service,cli,electron,renderer}/**/*.test.ts'],
    setupFiles: 'test/setup.ts',
    execArgv: ['--expose-gc'],
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
