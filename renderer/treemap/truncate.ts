/** Room for the ellipsis, in pixels. */
const ELLIPSIS_WIDTH = 12;

/** Shortens a label of `width` pixels to about `maxWidth`. It takes all letters as equally wide. */
export function truncate(text: string, width: number, maxWidth: number): string {
  if (width <= maxWidth) return text;

  const letters = [...text];
  const fitting = Math.floor((letters.length * (maxWidth - ELLIPSIS_WIDTH)) / width);

  // The extension stays, where that leaves some of the name.
  const extension = /(?<=\.)\w{1,5}$/.exec(text)?.[0] ?? '';
  const end = fitting > extension.length + 2 ? extension : '';
  const start = letters.slice(0, Math.max(fitting - end.length, 1)).join('');

  // A dot beside the ellipsis would look like a fourth one.
  return `${start.replace(/(?<=[^.])\.+$/, '')}…${end}`;
}
