import { expect, onTestFinished, test, vi } from 'vitest';
import { RULES } from '../../test/session';
import { makeTree } from '../../test/trees';
import { VisitStore } from '../history/visits/visit-store';
import { Session } from './session';

test('the user is told, once, of a visit for which there is no room', async () => {
  const store = new VisitStore(makeTree(), { maxBytes: 10 });
  const session = new Session({
    scanOptions: RULES,
    store,
    chooseDestination: async () => undefined,
  });
  const notice = vi.fn();
  session.window = { changed() {}, notice, download() {} };
  onTestFinished(() => session.close());

  await session.handlers.open({ location: makeTree({ a: 1 }), rules: RULES, remember: true });
  await expect.poll(() => notice.mock.calls.length, { timeout: 5000 }).toBe(1);
  await session.workspaceOf().history.saveWhenFinished();
  expect(notice.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining('was not remembered: it is too large'),
  ]);
});
