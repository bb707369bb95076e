import { basename, dirname, join } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { exists } from '../../../native/engine/moving';
import { withAbsoluteFolder } from '../../../native/engine/open-below';
import type { Plan } from './format';

const OWNER_ONLY = 0o700;
const SAME_OWNER = -1;

/** Makes the missing folders above items that are put back, as the journal has noted them. */
export class Parents {
  private readonly noted: ReadonlyMap<string, Plan['folders'][number]>;
  /** Outermost first. */
  private readonly made: string[] = [];

  constructor(folders: Plan['folders']) {
    this.noted = new Map(folders.map((folder) => [folder.path, folder]));
  }

  /** Follows no link. Until `finish`, a folder that it makes is open to its owner only. */
  async makeFor(path: string): Promise<void> {
    const folder = dirname(path);
    if (folder === path || (await exists(folder))) return;

    await this.makeFor(folder);
    await withAbsoluteFolder(dirname(folder), (above) =>
      fs.promises.mkdir(forFs(join(above, basename(folder))), OWNER_ONLY),
    );
    this.made.push(folder);
  }

  /** Gives the folders their modes. That comes last, since a mode may forbid adding entries. */
  async finish(): Promise<void> {
    for (const folder of this.made.splice(0).reverse()) {
      const noted = this.noted.get(folder);
      if (!noted) continue;

      // With another group than before, the mode would let other people in. So then it stays private.
      await withAbsoluteFolder(folder, async (held) => {
        const { gid } = await fs.promises.stat(forFs(held));
        if (gid !== noted.group) await fs.promises.chown(forFs(held), SAME_OWNER, noted.group);
        await fs.promises.chmod(forFs(held), noted.mode);
      }).catch(() => {});
    }
  }
}
