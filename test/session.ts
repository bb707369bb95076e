/** A session in the test's own process, as a window would use it. */
import { onTestFinished } from 'vitest';
import { Session } from '../service/session/session';

export const RULES = { exclude: [], crossMounts: false };
export const VIEW = {
  root: '',
  measure: 'size',
  sort: { column: 'name', descending: false },
  showHidden: true,
} as const;

export async function openSession(location: string, host = {}, request = {}) {
  const session = new Session({
    scanOptions: RULES,
    chooseDestination: async () => undefined,
    ...host,
  });
  const news = [];
  session.window = {
    changed: (status) => news.push(status),
    notice() {},
    download() {},
    settingsChanged() {},
  };
  onTestFinished(() => session.close());

  const service = session.handlers;
  await service.open({ location, rules: RULES, ...request });

  const rows = async (view = {}) =>
    (await service.rows({ view: { ...VIEW, ...view }, start: 0, count: 2000, holdOrder: false }))
      .rows;
  /** Each row's size by its path, or its state while that is not final. */
  const sizes = async () =>
    Object.fromEntries(
      (await rows()).map((row) => [
        row.path,
        row.error?.code ?? (row.progress === 'final' ? row.size : row.progress),
      ]),
    );
  return {
    service,
    news,
    rows,
    sizes,
    close: () => session.close(),
    status: () => session.workspaceOf().status(),
    index: () => session.workspaceOf().index,
    tree: () => session.workspaceOf().index.tree,
  };
}
