import { X } from 'lucide-react';
import { type FormEvent, type ReactNode, useCallback, useId } from 'react';
import { recoverFocus } from '../lost-focus';
import { IconButton } from '../parts/buttons';
import { closeDialog } from '../state/dialog';

interface DialogProps {
  title: string;
  /** The dialog's main button, which has the focus and, unless it `keepsOpen`, closes it. */
  action?: { label: string; run(): void; keepsOpen?: boolean; isDisabled?: boolean };
  /** Other buttons. With these, even if null, Cancel has the focus. */
  buttons?: ReactNode;
  closeLabel?: string;
  onClose?(): void;
  className?: string;
  children: ReactNode;
}

/** A modal built on the native <dialog>, which traps the focus and restores it afterwards. */
export function Dialog({
  title,
  action,
  buttons,
  closeLabel = 'Cancel',
  onClose = closeDialog,
  className,
  children,
}: DialogProps) {
  const titleId = useId();

  const show = useCallback((dialog: HTMLDialogElement) => {
    dialog.showModal();
    dialog.querySelector<HTMLElement>('[data-first-focus]')?.focus();
    return () => {
      dialog.close();
      requestAnimationFrame(recoverFocus);
    };
  }, []);

  function submit(event: FormEvent): void {
    event.preventDefault();
    if (!action?.keepsOpen) onClose();
    action?.run();
  }

  return (
    <dialog ref={show} className={className} aria-labelledby={titleId} onCancel={onClose}>
      <form onSubmit={submit}>
        <div className="dialog-heading">
          <h2 id={titleId}>{title}</h2>
          <IconButton icon={X} label="Close" onClick={onClose} />
        </div>
        <div className="dialog-body">{children}</div>
        {(action || buttons !== undefined) && (
          <div className="dialog-buttons">
            <button
              type="button"
              className="button"
              data-first-focus={action ? undefined : true}
              onClick={onClose}
            >
              {closeLabel}
            </button>
            {buttons}
            {action && (
              <button
                type="submit"
                className="button primary"
                disabled={action.isDisabled}
                data-first-focus
              >
                {action.label}
              </button>
            )}
          </div>
        )}
      </form>
    </dialog>
  );
}
