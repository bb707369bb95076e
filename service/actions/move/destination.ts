/** The folder that a move goes into. All paths here are absolute. */
import { dirname, isAbsolute } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { isRemote } from '../../../native/engine/mounts';
import { DirscopeError } from '../../../shared/errors';
import { decodeName, printable } from '../../../shared/names';
import { absolutePath, rootName } from '../../../shared/paths';
import { linuxMountOf, volumeOf } from '../../advice/space/volume';
import { unplugged } from '../journal/volumes';
import type { SurveyedItem } from '../survey/survey';
import { causeOfStep, copying, fromTop, stepAt } from './steps';

export interface MoveRequest {
  destination: string;
  leavesLink: boolean;
  /** The mount point of the volume that the user has seen it on. An unplugged drive may leave its folder behind. */
  destinationVolume?: string;
}

async function deviceOf(path: string): Promise<bigint> {
  return (await fs.promises.lstat(forFs(path), { bigint: true })).dev;
}

export class Destination {
  private constructor(
    /** It has no links. */
    readonly path: string,
    /** The mount point of its volume. */
    readonly volume: string,
    private readonly device: bigint,
  ) {}

  static async open(given: string): Promise<Destination> {
    if (!isAbsolute(given)) throw new DirscopeError('EINVAL', 'that is not a full path');

    const path = decodeName(await fs.promises.realpath(forFs(given), 'buffer'));
    const stats = await fs.promises.lstat(forFs(path), { bigint: true });
    if (!stats.isDirectory()) throw new DirscopeError('ENOTDIR', 'not a folder');
    return new Destination(path, (await volumeOf(path)).path, stats.dev);
  }

  /** FUSE and network mounts pass on the flush of a file, but not that of their volume. */
  get canFlushVolume(): boolean {
    return process.platform === 'linux' && !isRemote(linuxMountOf(this.path));
  }

  /** Waits until the folder's names, or all on its volume, are on the disk. */
  async flush(what: 'flushFolder' | 'flushVolume'): Promise<void> {
    const { top, path } = fromTop(this.path);
    const [result] = await copying()[what]({ from: top, to: top }, [stepAt(path)]);
    if (!result.error) return;

    const { code, message } = causeOfStep(result);
    throw new DirscopeError(code, message);
  }

  isSameAs(other: Destination): boolean {
    return this.path === other.path && this.device === other.device;
  }

  pathFor({ absolute }: SurveyedItem): string {
    return absolutePath(this.path, rootName(absolute));
  }

  /** Whether a rename can bring the item here. It cannot cross mounts, even of one file system. */
  async isOnVolumeOf({ absolute }: SurveyedItem): Promise<boolean> {
    const folder = dirname(absolute);
    if (linuxMountOf(folder)?.point !== linuxMountOf(this.path)?.point) return false;
    return (await deviceOf(folder).catch(() => undefined)) === this.device;
  }

  /** An unplugged drive may leave its empty mount point behind, which then lies on another volume. */
  async confirmPresent(): Promise<void> {
    const device = await deviceOf(this.path).catch(() => undefined);
    if (device === this.device) return;

    const isVolumeThere = (await deviceOf(this.volume).catch(() => undefined)) === this.device;
    if (!isVolumeThere) throw unplugged(this.volume);
    throw new DirscopeError('ENOENT', `${printable(this.path)} is no longer there`);
  }
}
