export function isInTextField({ target }: Event): boolean {
  return (
    target instanceof HTMLElement &&
    target.matches('textarea, input:not([type=checkbox], [type=radio])')
  );
}
