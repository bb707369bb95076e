import { X } from 'lucide-react';
import { type FormEvent, type ReactNode, useCallback, useId } from 'react';
import { IconButton } from '../parts/buttons';
import { closeDialog } from '../state/dialog';

interface DialogProps {
  title: string;
  /** The dialog's main button. Without one, the dialog has only its Close button. */
  action?: { label: string; isDangerous?: boolean; run(): void };
  className?: string;
  children: ReactNode;
}

/** A modal built on the native <dialog>, which traps the focus and restores it afterwards. */
export function Dialog({ title, action, className, children }: DialogProps) {
  const titleId = useId();

  const show = useCallback((dialog: HTMLDialogElement) => {
    dialog.showModal();
    dialog.querySelector<HTMLElement>('[data-first-focus]')?.focus();
    return () => dialog.close();
  }, []);

  function submit(event: FormEvent): void {
    event.preventDefault();
    closeDialog();
    action?.run();
  }

  return (
    <dialog ref={show} className={className} aria-labelledby={titleId} onCancel={closeDialog}>
      <form onSubmit={submit}>
        <div className="dialog-heading">
          <h2 id={titleId}>{title}</h2>
          <IconButton icon={X} label="Close" onClick={closeDialog} />
        </div>
        <div className="dialog-body">{children}</div>
        {action && (
          <div className="dialog-buttons">
            <button
              type="button"
              className="button"
              data-first-focus={action.isDangerous}
              onClick={closeDialog}
            >
              Cancel
            </button>
            <button
              type="submit"
              className={`button ${action.isDangerous ? 'danger' : 'primary'}`}
              data-first-focus
            >
              {action.label}
            </button>
          </div>
        )}
      </form>
    </dialog>
  );
}
