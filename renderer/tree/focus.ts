/** The element that react-arborist makes for the tree. It keeps the focus for all rows. */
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
