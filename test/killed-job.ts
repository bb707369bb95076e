/**
 * A program that confirms one review, or an Undo, and is killed on the way. Its argument is JSON: the
 * folder to open, the journal's folder, the request, and the number of the step at which to die.
 */
import { engine } from '../native/backends/chosen';
import { fs } from '../native/engine/fs';
import { JobLog } from '../service/actions/journal/job-log';
import { Journal } from '../service/actions/journal/journal';
import { Session } from '../service/session/session';

async function main() {
  const { location, journal, request, step, isMove } = JSON.parse(process.argv[2]);
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({
    scanOptions: rules,
    fileActions: {},
    journal: new Journal(journal),
  });
  const service = session.handlers;
  await service.open({ location, rules, watch: false });
  const review = request && (await service.review(request));

  // There is a step just before and just after each of these calls.
  let steps = 0;
  const next = () => steps++ === step && process.kill(process.pid, 'SIGKILL');
  const { freeing, copying } = engine().backend;
  const callsOfMove = [
    ...['copy', 'link', 'copyDetails', 'compare', 'flushFolder'].map((name) => [copying, name]),
    [JobLog.prototype, 'sync'],
    [freeing, 'renameWithoutReplacing'],
    [fs.promises, 'rename'],
    [fs.promises, 'symlink'],
  ];
  for (const [owner, name] of [
    ...(isMove ? callsOfMove : []),
    [JobLog.prototype, 'flush'],
    [JobLog.prototype, 'end'],
    [freeing, 'deleteEntries'],
    [fs.promises, 'unlink'],
  ]) {
    const original = owner[name];
    owner[name] = async function (...args) {
      next();
      const result = await original.apply(this, args);
      if (name !== 'end') next();
      return result;
    };
  }

  await (review ? service.remove(review) : service.undoLast());
  session.close();
}

void main();
