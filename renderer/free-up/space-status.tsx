/** The parts of the status bar that are about freeing space. */
import { ShoppingBasket } from 'lucide-react';
import { useEffect, useState } from 'react';
import { describeFrees, type Frees } from '../../shared/freeing';
import type { Selected } from '../../shared/query-results';
import type { VolumeSpace } from '../../shared/space';
import { Bar } from '../parts/bar';
import { showAccount } from '../state/account';
import { useBasket, useBasketFrees } from '../state/basket';
import { showFreeUp, useFreeUp } from '../state/free-up';
import { useIsMeasuring } from '../state/scan-phase';
import { useSelection } from '../state/selection';
import { useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { useFrees, useSummary } from './use-frees';

/** A larger selection is measured only on request, since a click on a folder selects it. */
const MAX_ITEMS_UNASKED = 20_000;

interface FiguresProps {
  paths: ReadonlySet<string>;
  summary: Selected;
}

export function FreesText({ frees }: { frees: Frees | undefined }) {
  const formats = useFormats();
  const title =
    frees &&
    `Deleting for good frees ${describeFrees(frees, formats)} of ${formats.bytes(frees.allocated)} on disk.`;
  return <span title={title}>frees {frees ? describeFrees(frees, formats) : '…'}</span>;
}

function SelectionFrees({ paths, summary }: FiguresProps) {
  return <FreesText frees={useFrees(paths, 'selection', summary)} />;
}

function SelectionStatus({ paths }: { paths: ReadonlySet<string> }) {
  const formats = useFormats();
  const summary = useSummary(paths);
  const measure = useSettings((settings) => settings.measure);
  const isOnDisk = useSource(({ source }) => !source?.stored && !source?.server);
  const isMeasuring = useIsMeasuring();
  const [askedFor, setAskedFor] = useState<ReadonlySet<string>>();
  if (!summary?.count) return null;

  const isCheap = !isMeasuring && !summary.isLowerBound && summary.items <= MAX_ITEMS_UNASKED;
  return (
    <span className="status-part" data-part="selection">
      <span>
        <span className="when-wide">{formats.count(summary.count)} selected: </span>
        {(summary.isLowerBound ? '≥ ' : '') + formats.bytes(summary[measure])}
        {isOnDisk && ','}
      </span>
      {!isOnDisk ? null : isCheap || askedFor === paths ? (
        <SelectionFrees paths={paths} summary={summary} />
      ) : (
        <button type="button" className="link" onClick={() => setAskedFor(paths)}>
          what does it free?
        </button>
      )}
    </span>
  );
}

/** Measures the basket, for the status bar and for the Free Up view. */
function BasketMeter({ paths, summary }: FiguresProps) {
  const frees = useFrees(paths, 'basket', summary);

  useEffect(() => {
    useBasketFrees.setState({ frees });
    return () => useBasketFrees.setState({ frees: undefined });
  }, [frees]);
  return null;
}

function BasketStatus({ paths }: { paths: ReadonlySet<string> }) {
  const formats = useFormats();
  const summary = useSummary(paths);
  const frees = useBasketFrees((state) => state.frees);

  return (
    <button
      type="button"
      className="status-part link"
      data-part="basket"
      onClick={() => showFreeUp(true)}
    >
      <ShoppingBasket /> {formats.count(paths.size)}{' '}
      <span className="when-wide">in the basket,</span> <FreesText frees={frees} />
      {summary && <BasketMeter paths={paths} summary={summary} />}
    </button>
  );
}

function VolumeStatus({ volume: { used, free } }: { volume: VolumeSpace }) {
  const formats = useFormats();
  const isOnServer = useSource(({ source }) => source?.server !== undefined);
  const figures = (
    <>
      <Bar share={used / (used + free)} />
      {formats.bytes(used)} used, {formats.bytes(free)} free
    </>
  );

  // Only a volume of this machine has an account. A server without the agent may tell no figures.
  if (isOnServer)
    return used + free > 0 && <span className="status-part volume-status">{figures}</span>;

  return (
    <button
      type="button"
      className="status-part link volume-status"
      title="See where the space of this volume has gone"
      onClick={showAccount}
    >
      {figures}
    </button>
  );
}

export function SpaceStatus({ volume }: { volume: VolumeSpace | undefined }) {
  const selected = useSelection((selection) => selection.paths);
  const basket = useBasket((state) => state.paths);
  // In Free Up, "selected" means ticked, and its action bar has those figures.
  const isFreeUpOpen = useFreeUp((state) => state.isOpen);

  return (
    <>
      {selected.size > 0 && !isFreeUpOpen && <SelectionStatus paths={selected} />}
      {basket.size > 0 && <BasketStatus paths={basket} />}
      {volume && <VolumeStatus volume={volume} />}
    </>
  );
}
