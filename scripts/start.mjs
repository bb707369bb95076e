import { createRequire } from 'node:module';
import { setUp } from './setup.mjs';

setUp();

// npm runs scripts in the package's folder, but a relative path starts from the user's current one.
process.chdir(process.env.INIT_CWD ?? process.cwd());
createRequire(import.meta.url)('../out/node/cli.js');
