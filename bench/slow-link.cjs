/**
 * Runs a command, and holds back all that goes to it and comes from it, as a long line would.
 * Its arguments: the milliseconds added each way, a file for the count of the bytes, and the command.
 */
const { spawn } = require('node:child_process');
const fs = require('node:fs');

const [delay, countFile, command, ...args] = process.argv.slice(2);
const child = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
let bytes = 0;

/** @type {(from: NodeJS.ReadableStream, to: NodeJS.WritableStream) => void} */
function relay(from, to) {
  from.on('data', (chunk) => {
    bytes += chunk.length;
    setTimeout(() => to.write(chunk), Number(delay));
  });
  from.on('end', () => setTimeout(() => to.end(), Number(delay)));
  to.on('error', () => {});
}

relay(process.stdin, child.stdin);
relay(child.stdout, process.stdout);
setInterval(() => fs.writeFileSync(countFile, String(bytes)), 20).unref();
