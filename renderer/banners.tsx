import { Camera, Gauge, Info, Lock, Unplug, X } from 'lucide-react';
import { useState } from 'react';
import { FULL_DISK_ACCESS_ADVICE, needsFullDiskAccess } from '../shared/errors';
import { printable } from '../shared/names';
import { rootName } from '../shared/paths';
import { AccessBanners } from './access-banners';
import { desktop, isMac } from './desktop';
import { InterruptedBanner } from './interrupted-banner';
import { IconButton } from './parts/buttons';
import { service, useConnection } from './remote/connection';
import { useQuery } from './remote/use-query';
import { report } from './state/notices';
import { changeSettings, useFormats, useSettings } from './state/settings';
import { useSource } from './state/source';

const FORMAT_NAMES = { snapshot: 'Snapshot', ncdu: 'ncdu export', ntfs: 'NTFS volume' };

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
          {FORMAT_NAMES[format]}
          {takenAt !== null &&
            ` ${format === 'ntfs' ? 'as of' : 'of'} ${formats.fullDate(takenAt)}`}
        </strong>{' '}
        · <bdi>{printable(rootName(source.location))}</bdi> · read-only
      </span>
    </div>
  );
}

function NoBlocksBanner() {
  const reportsNoBlocks = useSource((state) => state.status?.reportsNoBlocks);
  const isShowingBlocks = useSettings((settings) => settings.measure === 'allocated');
  if (!reportsNoBlocks || !isShowingBlocks) return null;

  return (
    <div className="banner" role="note">
      <Info />
      <span>No file here reports any size on disk. Phones and some mounts do not tell it.</span>
      <button type="button" className="button" onClick={() => changeSettings({ measure: 'size' })}>
        Show Apparent Size
      </button>
    </div>
  );
}

const fetchProblems = () => service.problems();

/** Shown on macOS while something is unreadable. */
function PrivacyBanner() {
  const problems = useQuery(fetchProblems) ?? [];
  const [isDismissed, setDismissed] = useState(false);
  if (isDismissed || !needsFullDiskAccess(problems, isMac)) return null;

  return (
    <div className="banner" role="note">
      <Lock />
      <span>{FULL_DISK_ACCESS_ADVICE}</span>
      <button
        type="button"
        className="button"
        onClick={() => service.openPrivacySettings().catch(report)}
      >
        Open System Settings
      </button>
      <IconButton icon={X} label="Dismiss" onClick={() => setDismissed(true)} />
    </div>
  );
}

/** Banners for lasting conditions, such as a lost connection or a scan from a file. */
export function Banners() {
  const { isLost, greeting } = useConnection();
  const hasUnreadable = useSource(
    ({ source, status }) => !source?.stored && !source?.server && Boolean(status?.unreadable),
  );
  const [isSlowPathDismissed, setSlowPathDismissed] = useState(false);

  return (
    <>
      <InterruptedBanner />
      <StoredBanner />
      <AccessBanners />
      <NoBlocksBanner />
      {desktop && isMac && hasUnreadable && <PrivacyBanner />}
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
