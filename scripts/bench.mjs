import { binOf, run } from './run.mjs';
import { getElectron } from './runtimes.mjs';
import { setUp } from './setup.mjs';

setUp({ needsAddon: true });

const [command, ...args] = [
  ...(getElectron()?.prefix ?? []),
  ...[process.execPath, binOf('tsx'), 'bench/main.ts', ...process.argv.slice(2)],
];
// NODE_EXTRA_CA_CERTS would add a tenth of a second to the start of each Node process.
run(command, args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
