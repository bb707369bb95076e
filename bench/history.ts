/** Reopening the million, and its chart, with 30 visits remembered. */
import fs from 'node:fs';
import { join } from 'node:path';
import { openSource } from '../service/formats/open-source';
import { VisitStore } from '../service/history/visits/visit-store';
import { DAY } from '../shared/visits';
import { DONE, rowAt, timeOpening, timeUntil, withApp } from './electron';
import { medians, note, target, timedCommand } from './measure';
import { empty, floor, HOME, million } from './trees';

/** The store's size limit may then drop one. */
const VISITS = 30;

/** One real visit, copied to dates a month apart. */
async function addVisits(root: string, folder: string): Promise<void> {
  const { tree, scan } = await openSource(root, { exclude: [], crossMounts: false });
  scan?.start();
  await scan?.whenIdle();
  scan?.close();

  const takenAt = Date.now() - DAY;
  await new VisitStore(folder).save(tree, undefined, takenAt);
  for (const name of fs.readdirSync(folder)) {
    note(`a visit's ${name.split('.').at(-1)}`, `${fs.statSync(join(folder, name)).size} bytes`);
    for (let visit = 1; visit < VISITS; visit++) {
      const copy = name.replace(String(takenAt), String(takenAt - visit * 30 * DAY));
      fs.copyFileSync(join(folder, name), join(folder, copy));
    }
  }
}

export async function benchHistory(): Promise<void> {
  const [root, nothing, bare] = [await million(), await empty(), await floor()];
  const dataFolder = join(HOME, 'data/scans');

  await withApp(
    async (page) => {
      await addVisits(root, dataFolder);
      const store = new VisitStore(dataFolder, { isReadOnly: true });
      let round = 0;

      const times = await medians({
        async floor() {
          await timeOpening(page, nothing, `${rowAt('')}[aria-expanded] .note`);
          await page.waitForTimeout(1500);
          return timedCommand([bare, root]);
        },
        'remembered totals': () => timeOpening(page, root, '.row .total.old'),
        async 'a click to its chart'() {
          await page.locator(DONE).waitFor();
          await page.waitForTimeout(12_000);
          note('visits', String((await store.visitsOf(root)).length));

          const name = `usr${round++ % 5}`;
          const click = `document.querySelector('${rowAt(name)}').click()`;
          return timeUntil(page, click, `.size-chart[data-name="${name}"]`);
        },
      });
      target('remembered totals ÷ floor', times['remembered totals'] / times.floor, '≤', 0.15);
      target('the chart, ms', times['a click to its chart'], '≤', 100);
    },
    { settings: { panel: 'changes' } },
  );
}
