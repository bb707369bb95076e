/** The tree's element, which keeps the focus for all its rows. */
export function treeElement(): HTMLElement | null {
  return document.querySelector('[role="tree"]');
}

export function focusTree(): void {
  treeElement()?.focus({ preventScroll: true });
}

export function focusSearch(): void {
  const field = document.querySelector<HTMLInputElement>('input[type="search"]');
  field?.focus();
  field?.select();
}
