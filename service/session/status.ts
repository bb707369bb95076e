import type { Status } from '../../shared/contract';
import { unreadableEntries } from '../query/problems';
import type { Source } from '../source';
import { itemsIn } from '../tree/totals';
import { ROOT } from '../tree/tree';

type ScanStatus = Pick<
  Status,
  'phase' | 'items' | 'itemsPerSecond' | 'unreadable' | 'notResponding'
>;

/** The rate is an average over about this long. */
const RATE_SPAN_MS = 1500;

/** Sums up a source for the status bar. It remembers just enough to tell the rate. */
export class StatusMeter {
  private samples: { time: number; read: number }[] = [];

  constructor(private readonly source: Source) {}

  read(): ScanStatus {
    const { tree, scan } = this.source;
    let unreadable = 0;
    for (const _ of unreadableEntries(tree)) unreadable++;

    return {
      phase: !scan?.hasWork ? 'done' : scan.isStopped ? 'stopped' : 'measuring',
      items: itemsIn(tree, ROOT),
      itemsPerSecond: this.rate(scan?.entriesRead ?? 0),
      unreadable,
      notResponding: scan?.stalledCount ?? 0,
    };
  }

  private rate(read: number): number {
    const time = performance.now();
    this.samples = this.samples.filter((sample) => time - sample.time < RATE_SPAN_MS);
    this.samples.push({ time, read });

    const [first] = this.samples;
    return time > first.time ? ((read - first.read) / (time - first.time)) * 1000 : 0;
  }
}
