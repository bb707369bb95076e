import { binOf, run } from './run.mjs';
import { getElectron } from './runtimes.mjs';
import { setUp } from './setup.mjs';

setUp({ needsAddon: true });

const [command, ...args] = [
  ...(getElectron()?.prefix ?? []),
  ...[process.execPath, binOf('tsx'), 'bench/main.ts', ...process.argv.slice(2)],
];
run(command, args);
