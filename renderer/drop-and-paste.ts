import { desktop } from './desktop';
import { goToTyped } from './state/typed-location';
import { isInTextField } from './text-field';

/** Opens a dropped or pasted folder, file or path. Only the desktop app can learn a file's path. */
function openFrom(transfer: DataTransfer | null): void {
  const file = transfer?.files[0];
  const text = transfer?.getData('text/uri-list') || transfer?.getData('text/plain');
  const location = (file && desktop?.pathOfFile(file)) || text?.split(/\r?\n/)[0];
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
