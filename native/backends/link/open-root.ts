import { DirscopeError, messageOf, readError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { type ReadOnceOptions, readOnce } from '../../engine/read-once';
import type { OpenRoot } from '../open-root';
import type { Link } from './link';

/** As `openRootHandle`, for a path on the link's far side. A server's root has its `ssh://` address as its path. */
export async function openLinkedRoot(
  link: Link,
  path: string,
  options: ReadOnceOptions = {},
): Promise<OpenRoot> {
  const { server = '' } = link;
  const shown = server + path.replace(/^\.(?=\/)/, '/~');
  const asTyped = link.rootAt(path);

  try {
    const [place, self] = await Promise.all([
      link.placeOf(path, options.stallTimeout).catch((error: unknown) => {
        throw new DirscopeError(
          'ENOTCONN',
          `Cannot read ${printable(shown)}: ${messageOf(error)}.`,
          shown,
        );
      }),
      readOnce(asTyped, '', { ...options, self: true }),
    ]);
    if (place.error || self.error) throw readError(place.error || self.error, shown);

    const root = { descriptor: -1, handle: link.rootAt(place.path), self, link };
    if (!server) return { ...root, path: place.path };
    return { ...root, path: server + place.path, pathOnServer: place.path, mounts: place.mounts };
  } finally {
    asTyped.close();
  }
}
