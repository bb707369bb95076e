import open from 'open';
import { engine } from '../../native/backends/chosen';
import { findDataFolder } from '../data-folder';
import { type RuleFlags, scanOptionsOf } from '../flags';
import { hasDisplay } from '../launcher';
import { warn } from '../output';
import { openServed } from '../serve/served';
import { startServer } from '../serve/server';
import { ServerData } from '../serve/server-data';

export interface ServeFlags extends RuleFlags {
  port?: number;
  open: boolean;
  remember: boolean;
  json?: boolean;
}

export async function serve(location: string | undefined, flags: ServeFlags): Promise<void> {
  const scanOptions = scanOptionsOf(flags);
  const served = await openServed(location ?? '.', scanOptions);
  const data = new ServerData(findDataFolder(), served.location, !flags.remember);
  const url = await startServer({ served, scanOptions, data, port: flags.port ?? 0 });
  void data.check();

  const { slowPathNotice } = engine();
  if (slowPathNotice) warn(slowPathNotice);
  process.stdout.write(`${flags.json ? JSON.stringify({ url }) : url}\n`);

  if (!flags.open || !hasDisplay()) return;
  const giveUp = (): void => warn('Could not start a browser. Open the address above in one.');
  await open(url).then((browser) => browser.on('error', giveUp), giveUp);
}
