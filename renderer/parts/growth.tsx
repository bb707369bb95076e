import { useFormats } from '../state/settings';

/** A change in bytes, with its sign, so that it does not depend on colour. */
export function Growth({ bytes }: { bytes: number | null }) {
  const formats = useFormats();
  if (bytes === null) return <span className="growth">Unknown</span>;

  const direction = bytes > 0 ? 'grew' : bytes < 0 ? 'shrank' : '';
  return (
    <span
      className={`growth ${direction}`}
      title={formats.counted(bytes, 'byte')}
      data-bytes={bytes}
    >
      {formats.change(bytes)}
    </span>
  );
}
