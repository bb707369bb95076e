import { binOf, runNode } from './run.mjs';
import { installDependencies } from './setup.mjs';

installDependencies();
for (const project of ['.', 'electron', 'renderer', 'scripts', 'bench']) {
  runNode([binOf('typescript', 'tsc'), '-p', project]);
}
