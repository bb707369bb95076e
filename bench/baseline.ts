/** Clicks while 30 million entries are compared with a baseline. BASELINE_ENTRIES sets another number. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { childRunner } from './engine';
import { brief, note, target } from './measure';

const ENTRIES = process.env.BASELINE_ENTRIES ?? '3e7';

export async function benchBaseline(): Promise<void> {
  const child = await childRunner();
  const folder = fs.mkdtempSync(join(tmpdir(), 'dirscope-baseline-'));
  const [earlier, later] = [join(folder, 'earlier'), join(folder, 'later')];

  try {
    child('synthetic', earlier, ENTRIES, '0');
    note('entries', brief(child('synthetic', later, ENTRIES, '5000').entries));

    const waits = child('baseline', later, earlier);
    for (const [phase, wait] of Object.entries(waits)) note(phase, `${brief(wait)} ms`);
    target('longest wait, ms', Math.max(...Object.values(waits)), '≤', 100);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
