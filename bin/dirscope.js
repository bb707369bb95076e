#!/usr/bin/env node
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const command = join(__dirname, '../out/node/cli.js');

// A tarball comes built. From git, it is an install script that builds it.
if (existsSync(command)) {
  require(command);
} else {
  console.error(
    'dirscope: It has not been built, because install scripts were off. ' +
      'Install it from git with scripts on, or from a tarball made with "npm pack".',
  );
  process.exitCode = 2;
}
