import { type KeyboardEvent, useCallback, useEffect } from 'react';
import { isSupported } from '../commands';
import { desktop } from '../desktop';
import { keepFocus } from '../lost-focus';
import { isShortcutFor } from '../shortcuts';
import { useBasket } from '../state/basket';
import { searchUnasked } from '../state/duplicates';
import { showFreeUp } from '../state/free-up';
import { report } from '../state/notices';
import { reviewBasket } from '../state/removal';
import { useSelection } from '../state/selection';
import { isInTextField } from '../text-field';
import { focusTree } from '../tree/focus';
import { ActionBar } from './action-bar';
import { Headline } from './headline';
import { OneList } from './one-list';
import { ToolsSection } from './tools-section';
import { useFindings } from './use-findings';
import { VolumeSection } from './volume-section';

const REMOVALS = ['trash', 'delete'] as const;

/** The keys for removing do what the action bar's buttons do, as long as anything is ticked. */
function handleKey(event: KeyboardEvent): void {
  const { key, nativeEvent } = event;
  if (event.defaultPrevented) return;

  const removal = REMOVALS.find((command) => isShortcutFor(command, nativeEvent));
  if (removal && useBasket.getState().paths.size > 0 && !isInTextField(nativeEvent)) {
    event.preventDefault();
    reviewBasket(removal).catch(report);
  } else if (key === 'Escape' && useSelection.getState().paths.size === 0) {
    event.preventDefault();
    showFreeUp(false);
  }
}

/** One page of all that could go. It lies over the tree, which keeps its state. */
export function FreeUpView() {
  const findings = useFindings();

  const takeFocus = useCallback((view: HTMLElement) => {
    view.focus();
    return () =>
      void requestAnimationFrame(() => document.activeElement === document.body && focusTree());
  }, []);

  // A server's disks are shared, so there the search waits to be asked.
  useEffect(() => (desktop ? searchUnasked() : undefined), []);

  return (
    <section
      ref={takeFocus}
      className="free-up"
      aria-label="Free Up"
      data-ticks={isSupported('toggleBasket')}
      tabIndex={-1}
      onKeyDown={handleKey}
    >
      <div ref={keepFocus} className="free-up-page">
        <Headline findings={findings} />
        <div className="free-up-body">
          <OneList findings={findings} />
          <ToolsSection tools={findings.tools} />
          <VolumeSection />
        </div>
        {isSupported('trash') && <ActionBar trash={findings.trash} />}
      </div>
    </section>
  );
}
