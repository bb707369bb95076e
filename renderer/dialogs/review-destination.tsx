/** The part of a move's review that says where the items go. */
import { FolderInput } from 'lucide-react';
import type { Formats } from '../../shared/format';
import type { ReviewDestination } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { rootName } from '../../shared/paths';
import { Name, PathEnd } from '../parts/name';
import { useFormats } from '../state/settings';

function describeRoom({ free, needs }: ReviewDestination, { bytes }: Formats): string {
  if (free === undefined) return '';
  return needs > 0 ? `${bytes(free)} free, and this takes ${bytes(needs)}` : `${bytes(free)} free`;
}

interface DestinationProps {
  destination: ReviewDestination;
  onChange(): void;
}

export function DestinationCard({ destination, onChange }: DestinationProps) {
  const room = describeRoom(destination, useFormats());

  return (
    <section className="placed-item destination" aria-label="Destination">
      <FolderInput />
      <Name className="placed-name" text={`To ${printable(rootName(destination.path))}`} />
      <button type="button" className="button" onClick={onChange}>
        Change…
      </button>
      <PathEnd className="placed-detail" text={printable(destination.path)} />
      {room && <span className="placed-detail">{room}</span>}
    </section>
  );
}
