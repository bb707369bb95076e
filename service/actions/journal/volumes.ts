import { DirscopeError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { volumeOf } from '../../advice/space/volume';

export function unplugged(volume: string): DirscopeError {
  const message = `the drive at ${printable(volume)} is not connected. Connect it, and try again`;
  return new DirscopeError('ENODEV', message);
}

/** Tells which volume a folder lies on, and whether one is connected. It asks about each only once. */
export class Volumes {
  private readonly mountPoints = new Map<string, Promise<string | undefined>>();

  /** Takes an absolute path. Nothing if the folder is missing. */
  mountPointOf(folder: string): Promise<string | undefined> {
    const known =
      this.mountPoints.get(folder) ??
      volumeOf(folder).then(
        ({ path }) => path,
        () => undefined,
      );
    this.mountPoints.set(folder, known);
    return known;
  }

  /** An unplugged drive may leave its empty mount point behind, which then lies on another volume. */
  async isConnected(mountPoint: string | undefined): Promise<boolean> {
    return !mountPoint || (await this.mountPointOf(mountPoint)) === mountPoint;
  }
}
