/** Opens what has been typed, pasted or dropped. That may be any file, and is then shown in its folder. */
import { codeOf, messageOf } from '../../shared/errors';
import { childPath, isWithin, pathBelow } from '../../shared/paths';
import { desktop } from '../desktop';
import { service } from '../remote/connection';
import { watchTab } from '../remote/front-tab';
import { reveal } from './expansion';
import { goTo } from './navigation';
import { report } from './notices';
import { useSource } from './source';

/** True for a damaged snapshot or export. Its error is shown instead of the file. */
function isBadStoredScan(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  if (code === 'ETRUNCATED') return !messageOf(error).includes('it is empty');
  return ['ECORRUPT', 'ENEWER', 'ELIMIT'].includes(code);
}

export async function goToTyped(location: string, onOpened?: () => void): Promise<void> {
  let failure: unknown;
  const onError = (error: unknown): void => {
    failure = error;
  };
  if (await goTo({ location }, { onOpened, onError })) return;

  // It was cancelled.
  if (failure === undefined) return;

  const before = useSource.getState();
  const hasLeftTab = watchTab();
  const mayBeFile = !isBadStoredScan(failure);
  const file = mayBeFile ? await service.locateFile({ location }).catch(report) : undefined;
  if (hasLeftTab()) return;
  if (!file) return report(failure);

  // The user may have gone elsewhere meanwhile.
  const { source, root, opening } = useSource.getState();
  if (source !== before.source || root !== before.root || opening !== undefined) return;

  const below = source && pathBelow(source.rootPath, file.folder);
  // A stored scan may list the same path. One on a server cannot, since its paths begin with ssh://.
  const isInView = below !== undefined && isWithin(below, root) && !(desktop && source?.stored);
  if (!isInView && !(await goTo({ location: file.folder }))) return;

  onOpened?.();
  await reveal(childPath(isInView ? below : useSource.getState().root, file.name));
}
