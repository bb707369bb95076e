import { CircleAlert, Info, X } from 'lucide-react';
import { useEffect } from 'react';
import { keepFocus } from './lost-focus';
import { IconButton } from './parts/buttons';
import { dismiss, dismissFailures, type Notice, report, useNotices } from './state/notices';
import { useSource } from './state/source';

function dismissFailuresOnArrival(): () => void {
  return useSource.subscribe(({ source, root }, before) => {
    if (source && (source.id !== before.source?.id || root !== before.root)) dismissFailures();
  });
}

function act(notice: Notice): void {
  dismiss(notice);
  notice.action?.run().catch(report);
}

/** Toast messages about what has just happened. */
export function Notices() {
  const notices = useNotices((state) => state.notices);
  useEffect(dismissFailuresOnArrival, []);

  return (
    <section ref={keepFocus} className="notices" aria-label="Notices" aria-live="polite">
      {notices.map((notice) => (
        <div key={notice.message} className={`notice ${notice.kind}`}>
          {notice.kind === 'problem' ? <CircleAlert /> : <Info />}
          <p>{notice.message}</p>
          {notice.action && (
            <button type="button" className="button" onClick={() => act(notice)}>
              {notice.action.label}
            </button>
          )}
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </section>
  );
}
