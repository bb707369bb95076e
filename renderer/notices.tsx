import { CircleAlert, Info, X } from 'lucide-react';
import { keepFocus } from './lost-focus';
import { IconButton } from './parts/buttons';
import { dismiss, report, useNotices } from './state/notices';

/** Toast messages about what has just happened. */
export function Notices() {
  const notices = useNotices((state) => state.notices);

  return (
    <section ref={keepFocus} className="notices" aria-label="Notices" aria-live="polite">
      {notices.map((notice) => (
        <div key={notice.message} className={`notice ${notice.kind}`}>
          {notice.kind === 'problem' ? <CircleAlert /> : <Info />}
          <p>{notice.message}</p>
          {notice.action && (
            <button
              type="button"
              className="button"
              onClick={() => notice.action?.run().catch(report)}
            >
              {notice.action.label}
            </button>
          )}
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </section>
  );
}
