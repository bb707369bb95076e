/** The chart's height stands for at least this share of the largest size, so a small change looks small. */
const MIN_SPAN = 0.25;

/** Each size's height in the chart, from 0 to 1. The line is centred. */
export function heightsOf(sizes: readonly number[]): number[] {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const span = Math.max(most - least, most * MIN_SPAN, 1);
  return sizes.map((size) => 0.5 + (size - (least + most) / 2) / span);
}
