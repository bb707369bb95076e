import { Camera, Gauge, Unplug, X } from 'lucide-react';
import { useState } from 'react';
import { printable } from '../shared/names';
import { rootName } from '../shared/paths';
import { desktop } from './desktop';
import { IconButton } from './parts/buttons';
import { useConnection } from './remote/connection';
import { useFormats } from './state/settings';
import { useSource } from './state/source';

function StoredBanner() {
  const source = useSource((state) => state.source);
  const formats = useFormats();
  if (!source?.stored) return null;

  const { format, takenAt } = source.stored;
  return (
    <div className="banner stored" role="note">
      <Camera />
      <span>
        <strong>
          {format === 'ncdu' ? 'ncdu export' : 'Snapshot'}
          {takenAt !== null && ` of ${formats.fullDate(takenAt)}`}
        </strong>{' '}
        · <bdi>{printable(rootName(source.location))}</bdi> · read-only
      </span>
    </div>
  );
}

/** Banners for lasting conditions: a lost connection, the slow backend, a scan from a file. */
export function Banners() {
  const { isLost, greeting } = useConnection();
  const [isSlowPathDismissed, setSlowPathDismissed] = useState(false);

  return (
    <>
      <StoredBanner />
      {isLost && (
        <div className="banner" role="alert">
          <Unplug />
          {desktop
            ? 'The scanning service stopped. Restarting it…'
            : 'The connection was lost. Reconnecting… If the server was restarted, open its new address.'}
        </div>
      )}
      {greeting?.slowPathNotice && !isSlowPathDismissed && (
        <div className="banner" role="status">
          <Gauge />
          <span>{greeting.slowPathNotice}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => setSlowPathDismissed(true)} />
        </div>
      )}
    </>
  );
}
