/** A bar for a share from 0 to 1. Screen readers skip it, since a number is always beside it. */
export function Bar({ share, color }: { share: number; color?: string }) {
  const width = share > 0 ? `max(2px, ${(Math.min(share, 1) * 100).toFixed(1)}%)` : 0;
  return (
    <span className="bar" aria-hidden>
      <span style={{ width, background: color }} />
    </span>
  );
}
