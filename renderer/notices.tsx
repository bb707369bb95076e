import { CircleAlert, Info, X } from 'lucide-react';
import { useEffect } from 'react';
import { keepFocus } from './lost-focus';
import { IconButton } from './parts/buttons';
import {
  dismiss,
  dismissFailures,
  type Notice,
  type NoticeAction,
  report,
  useNotices,
} from './state/notices';
import { useSource } from './state/source';

function dismissFailuresOnArrival(): () => void {
  return useSource.subscribe(({ source, root }, before) => {
    if (source && (source.id !== before.source?.id || root !== before.root)) dismissFailures();
  });
}

function act(notice: Notice, action: NoticeAction): void {
  dismiss(notice);
  action.run().catch(report);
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
          {notice.actions?.map((action) => (
            <button
              key={action.label}
              type="button"
              className="button"
              onClick={() => act(notice, action)}
            >
              {action.label}
            </button>
          ))}
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </section>
  );
}
