/**
 * A program that does what a window does: it measures the folder that is its argument, and then asks to
 * scan it as administrator. It prints its pid, waits for a line, prints a line of JSON, and runs until its
 * input ends. A second argument is the system that it takes itself to be on when it asks.
 */
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { toEntry } from '../service/index/tree/entries';
import { ROOT } from '../service/index/tree/ids';
import { Session } from '../service/session/session';

async function main() {
  const [location, platform = process.platform] = process.argv.slice(2);
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({ scanOptions: rules });

  async function measured() {
    const workspace = session.workspaceOf();
    while (workspace.status().phase !== 'done') await setTimeout(10);

    const { tree } = workspace.index;
    const { sourceId, unreadable } = workspace.status();
    const { allocated } = toEntry(tree, tree.entryOf(ROOT));
    return { sourceId, unreadable, allocated, isAdministrator: !!workspace.info.isAdministrator };
  }

  console.log(process.pid);
  process.stdin.on('end', () => process.exit());
  await once(process.stdin, 'data');

  await session.handlers.open({ location, rules });
  const before = await measured();

  Object.defineProperty(process, 'platform', { value: platform });
  const error = await session.handlers.open({ location, rules, asAdministrator: true }).then(
    () => undefined,
    ({ code, message }) => ({ code, message }),
  );
  const ids = /^Uid:\t(.*)/m.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1].split('\t');
  console.log(JSON.stringify({ before, error, after: await measured(), ids: ids.map(Number) }));
}

void main();
