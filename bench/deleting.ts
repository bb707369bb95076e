/** Times a removal from its review to its outcome, in a process that runs a checkout's own service. */
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { output } from './measure';
import { HOME } from './trees';

const [FOLDERS, FILES_IN_EACH] = [400, 100];

/** After this, a file's times would show any further write, so a copy is compared only once. */
const SETTLING_MS = 2100;

const PROGRAM = `(async () => {
  const [project, location, what] = process.argv.slice(1);
  const { Session } = require(project + '/service/session/session.ts');
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({ scanOptions: rules, fileActions: {} });
  const service = session.handlers;
  await service.open({ location, rules, watch: false });
  await service.oldFiles({ scope: { root: '', measure: 'size' } });

  const started = performance.now();
  const copies = what === 'copies' ? [{ path: 'doomed', keeper: 'kept' }] : [];
  const review = await service.review({ kind: 'delete', root: '', paths: ['doomed'], copies });
  const { outcome } = await service.remove(review);
  if (outcome.removedCount !== 1) throw new Error('It was not deleted.');
  console.log(performance.now() - started);
  session.close();
})()`;

/** Most files are small, and every tenth has 100 kB. */
function makeKept(folder: string): void {
  for (let number = 0; number < FOLDERS * FILES_IN_EACH; number++) {
    const parent = join(folder, `folder${Math.floor(number / FILES_IN_EACH)}`);
    const bytes = number % 10 === 0 ? 100_000 : 3000;
    fs.mkdirSync(parent, { recursive: true });
    fs.writeFileSync(join(parent, `file${number}`), Buffer.alloc(bytes, String(number)));
  }
}

/** `what` is 'copies' to delete them as duplicates, which are checked against their keepers. */
export async function timeDeleting(project: string, what: string): Promise<number> {
  const root = join(HOME, 'deleting');
  if (!fs.existsSync(join(root, 'kept'))) makeKept(join(root, 'kept'));
  output(['cp', '-a', '--no-target-directory', join(root, 'kept'), join(root, 'doomed')]);
  output(['sync']);
  await setTimeout(SETTLING_MS);

  return Number(output([process.execPath, '--import', 'tsx', '-e', PROGRAM, project, root, what]));
}
