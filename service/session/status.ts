import type { Status } from '../../shared/contract';
import type { Source } from '../index/source';
import { ROOT } from '../index/tree/ids';
import { itemsIn } from '../index/tree/totals';
import { countProblems } from '../query/problems';

type ScanStatus = Pick<
  Status,
  'phase' | 'items' | 'itemsPerSecond' | 'unreadable' | 'notResponding' | 'method'
>;

/** The rate is an average over about this long. */
const RATE_SPAN_MS = 1500;

/** Sums up a source for the status bar. It remembers just enough to tell the rate. */
export class StatusMeter {
  private samples: { time: number; read: number }[] = [];

  constructor(private readonly source: Source) {}

  read(): ScanStatus {
    const { tree, scan } = this.source;
    const phase = !scan?.hasWork ? 'done' : scan.isStopped ? 'stopped' : 'measuring';
    const rate = this.rate(scan?.reconciler.entriesRead ?? 0);
    return {
      phase,
      items: itemsIn(tree, ROOT),
      itemsPerSecond: phase === 'measuring' ? rate : 0,
      unreadable: countProblems(tree),
      notResponding: scan?.reconciler.scheduler.stalled.size ?? 0,
      method: scan?.driveTable?.method,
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
