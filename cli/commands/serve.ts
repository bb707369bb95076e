import open from 'open';
import { engine } from '../../native/backends/chosen';
import type { VisitStore } from '../../service/history/visits/visit-store';
import { openVisitStore } from '../data-folder';
import { type RuleFlags, scanOptionsOf } from '../flags';
import { hasDisplay } from '../launcher';
import { warn } from '../output';
import { openServed } from '../serve/served';
import { startServer } from '../serve/server';

export interface ServeFlags extends RuleFlags {
  port?: number;
  open: boolean;
  json?: boolean;
}

/** A user without a home folder has no remembered visits, and can still serve. */
function visitsIfAny(): VisitStore | undefined {
  try {
    return openVisitStore({ isReadOnly: true });
  } catch {
    return undefined;
  }
}

export async function serve(location: string | undefined, flags: ServeFlags): Promise<void> {
  const scanOptions = scanOptionsOf(flags);
  const served = await openServed(location ?? '.', scanOptions);
  const url = await startServer({
    served,
    scanOptions,
    store: visitsIfAny(),
    port: flags.port ?? 0,
  });

  const { slowPathNotice } = engine();
  if (slowPathNotice) warn(slowPathNotice);
  process.stdout.write(`${flags.json ? JSON.stringify({ url }) : url}\n`);

  if (!flags.open || !hasDisplay()) return;
  const giveUp = (): void => warn('Could not start a browser. Open the address above in one.');
  await open(url).then((browser) => browser.on('error', giveUp), giveUp);
}
