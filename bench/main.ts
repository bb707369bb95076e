/** `npm run bench -- [suite…]`. docs/performance.md has the method and the current figures. */

import { cpus, totalmem } from 'node:os';
import { benchBaseline } from './baseline';
import { benchChain } from './chain';
import { benchCold, benchWarm } from './command';
import { benchCompare, benchCompareClicks } from './compare';
import { benchColdDuplicates, benchDuplicates, benchRebuildable } from './duplicates';
import { benchArrival, benchIndex, benchNcdu, benchScanDir, benchStored } from './engine';
import { benchHistory } from './history';
import { benchLaunch } from './launch';
import { benchLive } from './live';
import { benchMove } from './moving';
import { benchNtfs } from './ntfs';
import { benchSlowDisk } from './slow-disk';
import { benchSsh } from './ssh';
import { benchSuggest } from './suggest';
import { benchWindow } from './window';

const SUITES: Record<string, () => Promise<void>> = {
  warm: benchWarm,
  cold: benchCold,
  chain: benchChain,
  'slow-disk': benchSlowDisk,
  ssh: benchSsh,
  ntfs: benchNtfs,
  index: benchIndex,
  scandir: benchScanDir,
  arrival: benchArrival,
  stored: benchStored,
  ncdu: benchNcdu,
  window: benchWindow,
  launch: benchLaunch,
  live: benchLive,
  duplicates: benchDuplicates,
  'duplicates-cold': benchColdDuplicates,
  rebuildable: benchRebuildable,
  suggest: benchSuggest,
  move: benchMove,
  history: benchHistory,
  baseline: benchBaseline,
  compare: benchCompare,
  'compare-clicks': benchCompareClicks,
};

/** `compare` includes `compare-clicks`. */
const ALL = Object.keys(SUITES).filter((name) => name !== 'compare-clicks');

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !(name in SUITES));
  if (unknown)
    throw new Error(
      `There is no suite "${unknown}". Choose from: ${Object.keys(SUITES).join(', ')}.`,
    );

  const memory = Math.round(totalmem() / 2 ** 30);
  console.log(`${cpus().length} × ${cpus()[0].model}, ${memory} GiB, Node ${process.version}`);
  for (const name of names.length > 0 ? names : ALL) {
    console.log(`\n${name}`);
    await SUITES[name]();
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
