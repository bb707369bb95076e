import { ArrowLeft } from 'lucide-react';
import { type KeyboardEvent, useCallback } from 'react';
import { isSupported } from '../commands';
import { keepFocus } from '../lost-focus';
import { showFreeUp } from '../state/free-up';
import { useSelection } from '../state/selection';
import { focusTree } from '../tree/focus';
import { BasketSection } from './basket-section';
import { DuplicatesSection } from './duplicates-section';
import { OldFilesSection, RebuildableSection } from './suggestion-sections';
import { TrashSection } from './trash-section';
import { VolumeSection } from './volume-section';

/** What could go, the basket, and the volume's account. It lies over the tree, which keeps its state. */
export function FreeUpView() {
  const takeFocus = useCallback((view: HTMLElement) => {
    view.focus();
    return () =>
      void requestAnimationFrame(() => document.activeElement === document.body && focusTree());
  }, []);

  function closeOnEscape(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || event.defaultPrevented || useSelection.getState().paths.size > 0)
      return;
    event.preventDefault();
    showFreeUp(false);
  }

  return (
    <section
      ref={takeFocus}
      className="free-up"
      aria-label="Free Up"
      tabIndex={-1}
      onKeyDown={closeOnEscape}
    >
      <div ref={keepFocus} className="free-up-content">
        <div className="with-button free-up-heading">
          <h1>Free up</h1>
          <button type="button" className="button" onClick={() => showFreeUp(false)}>
            <ArrowLeft /> Back to the Tree
          </button>
        </div>
        <div className="free-up-column wide">
          <DuplicatesSection />
          <RebuildableSection />
        </div>
        <div className="free-up-column">
          {isSupported('trash') && <BasketSection />}
          <OldFilesSection />
          {isSupported('emptyTrash') && <TrashSection />}
          <VolumeSection />
        </div>
      </div>
    </section>
  );
}
