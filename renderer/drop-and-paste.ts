import { joinLocations } from '../shared/several';
import { desktop } from './desktop';
import { goToTyped } from './state/typed-location';
import { isInTextField } from './text-field';

/**
 * Opens a dropped or pasted folder, file or path, or several folders as one tree. Only the desktop app
 * can learn a file's path.
 */
function openFrom(transfer: DataTransfer | null): void {
  const paths = [...(transfer?.files ?? [])].flatMap((file) => desktop?.pathOfFile(file) || []);
  const text = transfer?.getData('text/uri-list') || transfer?.getData('text/plain');
  const location = paths.length > 0 ? joinLocations(paths) : text?.split(/\r?\n/)[0];
  if (location) void goToTyped(location);
}

export function listenForDropAndPaste(): void {
  const showTarget = (isShown: boolean): boolean =>
    document.body.classList.toggle('is-drop-target', isShown);

  window.addEventListener('dragover', (event) => {
    event.preventDefault();
    showTarget(true);
  });
  window.addEventListener('dragleave', () => showTarget(false));
  window.addEventListener('drop', (event) => {
    event.preventDefault();
    showTarget(false);
    openFrom(event.dataTransfer);
  });
  window.addEventListener('paste', (event) => {
    if (!isInTextField(event) && !document.querySelector('dialog[open]'))
      openFrom(event.clipboardData);
  });
}
