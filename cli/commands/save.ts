import { takenAtOf } from '../../service/formats/open-source';
import { FORMATS } from '../../service/formats/table';
import { ROOT } from '../../service/index/tree/ids';
import { DirscopeError } from '../../shared/errors';
import type { ScanFlags } from '../flags';
import { load } from '../load';
import { warnOfMisleadingEnding } from '../misleading-ending';
import { checkedOutput, refuseOverwriting, writeOutput } from '../output-file';
import { printSummary } from '../result';

export async function save(location: string, flags: ScanFlags & { output: string }): Promise<void> {
  const file = await checkedOutput(flags.output);
  if (file === undefined && (process.stdout.isTTY || flags.json)) {
    throw new DirscopeError('EINVAL', 'A snapshot is binary. Name a file for it with -o.');
  }

  const loaded = await load(location, flags);
  await refuseOverwriting(file, [loaded]);
  await writeOutput(file, await FORMATS.snapshot.write(loaded.tree, ROOT, takenAtOf(loaded)));
  warnOfMisleadingEnding(file, 'snapshot');
  await printSummary([loaded], flags);
}
