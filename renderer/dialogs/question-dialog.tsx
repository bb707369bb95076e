/** Shows what ssh asks, one question at a time, over whatever else is open. */
import { type KeyboardEvent, useRef } from 'react';
import { printable } from '../../shared/names';
import { hostOf } from '../../shared/servers';
import { onSingleClick } from '../parts/buttons';
import { type OpenQuestion, useQuestions } from '../state/questions';
import { Dialog } from './dialog';

interface Props {
  question: OpenQuestion;
}

const hostIn = ({ server }: OpenQuestion): string => printable(hostOf(server));

/** A server can choose these words, so they are set apart from the app's own. */
function SshText({ question }: Props) {
  return (
    <figure className="ssh-text">
      <figcaption className="hint">ssh says:</figcaption>
      <blockquote id={question.id}>
        {question.text.trim().split(/\r?\n/).map(printable).join('\n')}
      </blockquote>
    </figure>
  );
}

/** The answer stays in its field, and so goes with the dialog. */
function SecretDialog({ question }: Props) {
  const field = useRef<HTMLInputElement>(null);

  return (
    <Dialog
      title={`Sign in to ${hostIn(question)}`}
      className="question"
      onClose={() => question.answer(undefined)}
      action={{
        label: 'Continue',
        run: () => question.answer(field.current?.value),
        keepsOpen: true,
      }}
    >
      <SshText question={question} />
      <input
        ref={field}
        type="password"
        aria-label="Answer"
        aria-describedby={question.id}
        autoComplete="off"
        data-first-focus
      />
      <p className="hint">Dirscope hands this to ssh, and does not store it.</p>
    </Dialog>
  );
}

/** It has no main button, so Enter alone never says yes. */
function ConfirmDialog({ question }: Props) {
  return (
    <Dialog
      title={`Go on connecting to ${hostIn(question)}?`}
      className="question"
      onClose={() => question.answer(undefined)}
      buttons={
        <button
          type="button"
          className="button"
          onClick={onSingleClick(() => question.answer('yes'))}
        >
          Yes, Connect
        </button>
      }
    >
      <SshText question={question} />
      <p className="hint">
        Accept a new host key only if its fingerprint is the one that the server’s owner gave you.
        ssh then remembers it.
      </p>
    </Dialog>
  );
}

/** ssh withdraws it by itself. */
function NoticeDialog({ question }: Props) {
  return (
    <Dialog
      title={`Connecting to ${hostIn(question)}`}
      className="question"
      onClose={() => question.answer(undefined)}
      buttons={null}
    >
      <SshText question={question} />
    </Dialog>
  );
}

const DIALOGS = { secret: SecretDialog, confirm: ConfirmDialog, notice: NoticeDialog };

export function QuestionDialog() {
  const question = useQuestions(({ open }) => open.at(0));
  if (!question) return null;

  function guardKeys(event: KeyboardEvent): void {
    // The Enter that began the connection may still be held down.
    if (event.key === 'Enter' && event.repeat) event.preventDefault();
    if (event.key !== 'Escape') return;

    // Chromium's own Escape closes a dialog that no gesture opened together with the one below it.
    event.preventDefault();
    question?.answer(undefined);
  }

  const Shown = DIALOGS[question.kind];
  return (
    <div className="questions" onKeyDownCapture={guardKeys}>
      <Shown key={question.id} question={question} />
    </div>
  );
}
