/**
 * Finds out what a destination can hold by trying it, in a hidden folder there. A file system's name
 * would not tell: FUSE hides it, and much depends on mount options, on a server and on the user.
 */
import { basename, join } from 'node:path';
import { type CopyResult, Lost } from '../../../native/engine/copying';
import { forFs, fs } from '../../../native/engine/fs';
import { exists } from '../../../native/engine/moving';
import { Type } from '../../../shared/batch';
import { codeOf, DirscopeError } from '../../../shared/errors';
import { decodeName, encodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import type { PlacedEntry } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import type { Destination } from './destination';
import { discard, temporaryIn } from './move';
import { causeOfStep, copying, fromTop, stepAt, stepFor } from './steps';

/** Every file system takes a name like this, unless it is that of a DOS device. */
const PLAIN_NAME = /^[\w.,()-][\w .,()-]{0,98}[\w)]$/;
const DEVICE_NAME = /^(?:con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;
const SURE_NAME_BYTES = 100;

const isFull = (code: string | undefined): boolean => code === 'ENOSPC' || code === 'EDQUOT';

export interface Limits {
  largestFile: number;
  hasHoles: boolean;
  hasHardLinks: boolean;
  /** The unit in which files take space. */
  blockBytes: number;
}

/** A few short names, each with one thing about this name that a file system may refuse. */
function traitsOf(name: string): [key: string, sample: string][] {
  const traits = [...name.replace(/[\w .,()-]/g, '')].map((character): [string, string] => {
    // Beyond ASCII, one character stands for its whole block.
    const code = character.codePointAt(0) as number;
    return [code < 0x80 ? character : `block ${code >> 8}`, `a${character}b`];
  });

  const bytes = encodeName(name).length;
  const device = DEVICE_NAME.exec(name)?.[0];
  if (bytes > SURE_NAME_BYTES)
    traits.push([`length ${bytes} ${name.length}`, 'a'.repeat(name.length)]);
  if (/[. ]$/.test(name)) traits.push([`end ${name.at(-1)}`, `a${name.at(-1)}`]);
  if (device) traits.push([device, device]);
  return traits;
}

export class Trial {
  private count = 0;
  private readonly traits = new Map<string, boolean>();

  private constructor(
    private readonly folder: string,
    /** How many entries the destination had before. */
    private readonly neighbours: number,
  ) {}

  /** Nothing of the trial is left afterwards. */
  static async in<Result>(
    destination: Destination,
    use: (trial: Trial) => Promise<Result>,
  ): Promise<Result> {
    const folder = temporaryIn(destination.path, 'trial');
    const neighbours = await fs.promises.readdir(forFs(destination.path));
    await fs.promises.mkdir(forFs(folder), 0o700);
    return use(new Trial(folder, neighbours.length)).finally(() => discard(folder));
  }

  /** Through another mount, the destination may be a folder of the item. That one has as many entries. */
  async liesIn({ rootPath, folders }: SurveyedItem): Promise<boolean> {
    for (const { folder, listing } of folders) {
      if (listing.end - listing.start !== this.neighbours) continue;
      const path = join(absolutePath(rootPath, folder.path), basename(this.folder));
      if (await exists(path).catch(() => false)) return true;
    }
    return false;
  }

  /** Returns a function that gives the same text for names which the destination takes to be one. */
  async nameFolding(): Promise<(name: string) => string> {
    const areOne = (made: string, other: string): Promise<boolean> =>
      this.withFile(made, (folder) => exists(join(folder, other)));
    const foldsCase = await areOne('name', 'NAME');
    const foldsAccents = await areOne('\u00e9', 'e\u0301').catch(() => false);

    return (name) => {
      const cased = foldsCase ? name.toLowerCase() : name;
      return foldsAccents ? cased.normalize() : cased;
    };
  }

  /** True at once for most names, which saves a wait for each. */
  keepsName(name: string): true | Promise<boolean> {
    return (PLAIN_NAME.test(name) && !DEVICE_NAME.test(name)) || this.keepsTraits(traitsOf(name));
  }

  limits(): Promise<Limits> {
    return this.withFile('file', async (folder) => {
      const file = join(folder, 'file');
      const { top, path } = fromTop(file);
      const hasHardLinks = await fs.promises.link(forFs(file), forFs(`${file}2`)).then(
        () => true,
        () => false,
      );
      const [result] = await copying().tryLimits({ from: top, to: top }, [stepAt(path)]);
      if (result.error)
        throw new DirscopeError(causeOfStep(result).code, causeOfStep(result).message);

      // An empty folder's size is one cluster on FAT, where clusters can be far larger than `bsize`.
      const { blocks } = await fs.promises.lstat(forFs(folder));
      const hasHoles = (result.lost & Lost.Holes) === 0;
      return {
        largestFile: result.reached,
        hasHoles,
        hasHardLinks,
        blockBytes: Math.max(blocks * 512, 512),
      };
    });
  }

  /** Copies an entry without what it holds. The result says whether that worked, and what was lost. */
  async copyEmpty(entry: PlacedEntry): Promise<CopyResult> {
    const { top, path } = fromTop(this.nextPath());
    const roots = { from: entry.item.rootPath, to: top };
    const step = { ...stepFor(entry, ''), to: path, length: 0 };

    const [made] = await copying().copy(roots, [step]);
    if (made.error && isFull(causeOfStep(made).code))
      throw new DirscopeError('ENOSPC', 'it is full');
    const hasDetails = step.type !== Type.File && step.type !== Type.Directory;
    return made.error || hasDetails ? made : (await copying().copyDetails(roots, [step]))[0];
  }

  private nextPath(): string {
    return join(this.folder, String(this.count++));
  }

  /** Makes an empty file in a folder of its own. */
  private async withFile<Result>(
    name: string,
    use: (folder: string) => Promise<Result>,
  ): Promise<Result> {
    const folder = this.nextPath();
    await fs.promises.mkdir(forFs(folder));
    await fs.promises.writeFile(forFs(join(folder, name)), '', { flag: 'wx' });
    return use(folder);
  }

  private async keepsTraits(traits: readonly [string, string][]): Promise<boolean> {
    for (const [key, sample] of traits) {
      if (!this.traits.has(key)) this.traits.set(key, await this.keepsSample(sample));
      if (!this.traits.get(key)) return false;
    }
    return true;
  }

  /** Some file systems take a name and then show another, so this reads it back. */
  private keepsSample(name: string): Promise<boolean> {
    const isListed = async (folder: string): Promise<boolean> => {
      const names = await fs.promises.readdir(forFs(folder), 'buffer');
      return names.some((listed) => decodeName(listed).normalize() === name.normalize());
    };
    return this.withFile(name, isListed).catch((error: unknown) =>
      isFull(codeOf(error)) ? Promise.reject(error) : false,
    );
  }
}
