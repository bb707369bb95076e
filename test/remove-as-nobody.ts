/**
 * A program that gives up root, and then reviews and confirms removals in a folder. Its arguments are
 * that folder, and a JSON list of steps, each a kind and its paths. In place of
 * a kind there may be some fields of the request. It prints a JSON list of results.
 */
import fs from 'node:fs';
import { engine } from '../native/backends/chosen';
import { Session } from '../service/session/session';

const NOBODY = 65534;

async function main() {
  const [location, steps] = process.argv.slice(2);
  engine();
  process.setgroups([]);
  process.setgid(NOBODY);
  process.setuid(NOBODY);

  const rules = { exclude: [], crossMounts: false };
  const session = new Session({ scanOptions: rules, fileActions: {} });
  const service = session.handlers;
  await service.open({ location, rules, watch: false });

  // This stat is refused, after which Node's birth times are false.
  const mapped = '/proc/self/map_files';
  await fs.promises.stat(`${mapped}/${fs.readdirSync(mapped)[0]}`).catch(() => {});

  const results = [];
  for (const [kind, ...paths] of JSON.parse(steps)) {
    const request = { root: '', paths, ...(typeof kind === 'string' ? { kind } : kind) };
    const review = kind === 'undo' ? undefined : await service.review(request);
    results.push({ review, ...(await (review ? service.remove(review) : service.undoLast())) });
  }
  session.close();
  console.log(JSON.stringify(results));
}

void main();
