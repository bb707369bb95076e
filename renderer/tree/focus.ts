/** The tree's element, which keeps the focus for all its rows. */
export function treeElement(): HTMLElement | null {
  return document.querySelector('[role="tree"]');
}

/** The tree, or the full-window treemap that stands in for it. */
export function mainElement(): HTMLElement | null {
  return document.querySelector<HTMLElement>('.treemap.full .treemap-field') ?? treeElement();
}

export function focusTree(): void {
  mainElement()?.focus({ preventScroll: true });
}

export function focusSearch(): void {
  const field = document.querySelector<HTMLInputElement>('input[type="search"]');
  field?.focus();
  field?.select();
}
