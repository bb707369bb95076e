/** How much work a click and an update cause, counted in requests and in rendered rows. */
import fs from 'node:fs';
import { join } from 'node:path';
import { makeTree, manyFiles } from '../test/trees';
import { type App, expect, test } from './app';

/** Longer than the panels wait before they ask again, after a change. */
const QUIET_MS = 1000;

/** Returns a way to get the methods of the requests that the page sends once it has fallen quiet. */
async function recordRequests({ page }: App) {
  const methods = await page.evaluateHandle(() => {
    const sent: string[] = [];
    const senders = [
      [MessagePort.prototype, 'postMessage'],
      [WebSocket.prototype, 'send'],
    ] as const;

    for (const [prototype, name] of senders) {
      const send = Reflect.get(prototype, name);
      Reflect.set(prototype, name, function (this: unknown, message: unknown) {
        if (typeof message === 'string') sent.push(JSON.parse(message).m);
        return send.call(this, message);
      });
    }
    return sent;
  });

  do await page.waitForTimeout(QUIET_MS);
  while (await methods.evaluate((sent) => sent.splice(0).length > 0));

  return () => methods.jsonValue();
}

/**
 * Returns a way to get the paths of the rows that have rendered since now. React keeps an element's
 * props on it, and they are a new object after each render, even one that changes nothing.
 */
async function recordRenders({ page }: App) {
  const rendered = await page.evaluateHandle(() => {
    const rows = () => [...document.querySelectorAll<HTMLElement>('[role=treeitem]')];
    const propsOf = (row: Element) =>
      Object.entries(row).find(([key]) => key.startsWith('__reactProps'))?.[1];

    const before = new Set(rows().map(propsOf));
    return () => rows().flatMap((row) => (before.has(propsOf(row)) ? [] : row.dataset.path));
  });
  return () => rendered.evaluate((paths) => paths());
}

test('a click that opens or closes a folder is one request, whose reply has the rows', async ({
  launch,
}) => {
  const app = await launch(makeTree({ many: manyFiles(1000), zebra: 1 }));
  await app.stopWatching();
  await app.measured();

  // Only a click that is slow to be answered asks again, so the page's timers stand still.
  await app.page.clock.install();
  await app.page.clock.pauseAt(Date.now() + 60_000);
  const requests = await recordRequests(app);

  await app.row('many').dispatchEvent('click');
  await expect(app.row('many/file1')).toBeVisible();
  await expect(app.selected).toHaveText('many');
  expect(await requests()).toEqual(['setExpanded']);

  await app.row('many').dispatchEvent('click');
  await app.expectRows(['many', 'zebra']);
  expect(await requests()).toEqual(['setExpanded', 'setExpanded']);
});

test('an update renders only the rows that have changed', async ({ launch }) => {
  const root = makeTree({
    first: { big: 50_000_000, small: 10 },
    second: { big: 30_000_000 },
    zebra: 1,
  });
  const app = await launch(root);
  await app.measured();
  await app.click('first', 'second');
  await app.expectRows(['first', 'big', 'small', 'second', 'big', 'zebra']);
  await app.status.getByText('Apparent size').click();
  await app.expectTotal('first/small', 10);

  const afterChange = await recordRenders(app);
  fs.appendFileSync(join(root, 'first/small'), 'more');
  await app.expectTotal('first/small', 14);
  await app.measured();
  expect(await afterChange()).toEqual(['', 'first', 'first/small']);

  const afterSelecting = await recordRenders(app);
  await app.click('zebra');
  await expect(app.selected).toHaveText('zebra');
  expect(await afterSelecting()).toEqual(['second', 'zebra']);
});
