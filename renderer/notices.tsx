import { Camera, CircleAlert, Gauge, Info, Unplug, X } from 'lucide-react';
import { useState } from 'react';
import { printable } from '../shared/names';
import { rootName } from '../shared/paths';
import { desktop } from './desktop';
import { IconButton } from './parts/buttons';
import { useConnection } from './remote/connection';
import { dismiss, useNotices } from './state/notices';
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

/** Conditions that last: a lost connection, the slow path, a scan from a file. */
export function Banners() {
  const { isLost, greeting } = useConnection();
  const [isSlowPathKnown, setSlowPathKnown] = useState(false);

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
      {greeting?.slowPathNotice && !isSlowPathKnown && (
        <div className="banner" role="status">
          <Gauge />
          <span>{greeting.slowPathNotice}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => setSlowPathKnown(true)} />
        </div>
      )}
    </>
  );
}

/** Things that have just happened. */
export function Notices() {
  const notices = useNotices((state) => state.notices);

  return (
    <section className="notices" aria-label="Notices" aria-live="polite">
      {notices.map((notice) => (
        <div key={notice.message} className={`notice ${notice.kind}`}>
          {notice.kind === 'problem' ? <CircleAlert /> : <Info />}
          <p>{notice.message}</p>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </section>
  );
}
