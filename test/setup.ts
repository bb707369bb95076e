import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTrees } from './trees';

// Property tests are repeatable. Set SEED and RUNS to search further.
fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 100),
});

afterAll(removeTrees);
