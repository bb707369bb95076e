/** The foot of the page: what is selected, and what to do with it. */
import type { RemovalKind } from '../../shared/freeing';
import { shortcutOf } from '../shortcuts';
import { takeFromBasket, useBasket, useBasketFrees } from '../state/basket';
import { report } from '../state/notices';
import { reviewBasket } from '../state/removal';
import { useFormats } from '../state/settings';
import { Outcome } from './outcome';
import { FreesText } from './space-status';
import type { Trash } from './use-findings';

function Selected() {
  const { count } = useFormats();
  const { paths, toMove, toRemove } = useBasket();
  const frees = useBasketFrees((state) => state.frees);

  if (paths.size === 0) {
    return (
      <p className="hint">
        Select what should go. In the tree, {shortcutOf('toggleBasket')} adds anything else.
      </p>
    );
  }
  return (
    <div>
      <p>
        <strong>
          {count(paths.size)} selected, <FreesText frees={frees} />
        </strong>
        <button type="button" className="link" onClick={() => takeFromBasket(paths)}>
          Clear
        </button>
      </p>
      {toMove.size > 0 && toRemove.size > 0 && (
        <p className="hint">
          {count(toMove.size)} {toMove.size === 1 ? 'is' : 'are'} only for moving.
        </p>
      )}
    </div>
  );
}

/** In a selection that has both kinds, each button says how many it takes. */
function Actions() {
  const { count } = useFormats();
  const { toMove, toRemove } = useBasket();
  const isMixed = toMove.size > 0 && toRemove.size > 0;
  const isOnlyMoves = toMove.size > 0 && !isMixed;
  const [moved, removed] = [toMove, toRemove].map(({ size }) => (isMixed ? ` ${count(size)}` : ''));

  const button = (kind: RemovalKind, label: string, isMain = false) => (
    <button
      type="button"
      className={isMain ? 'button primary' : 'button'}
      disabled={toMove.size + toRemove.size === 0}
      onClick={() => reviewBasket(kind).catch(report)}
    >
      {label}
    </button>
  );

  return (
    <div className="actions">
      {!isOnlyMoves && button('delete', `Delete${removed} for Good…`)}
      {button('move', `Move${moved} to…`, isOnlyMoves)}
      {!isOnlyMoves && button('trash', `Move${removed} to Trash…`, true)}
    </div>
  );
}

export function ActionBar({ trash }: { trash: Trash }) {
  const isEmpty = useBasket(({ paths }) => paths.size === 0);

  // With the key, a focused button goes away instead of being disabled, so the bar gets the focus.
  return (
    <section className="free-up-foot" aria-label="Basket">
      <Outcome trash={trash} />
      <div className="action-bar">
        <Selected />
        <Actions key={`${isEmpty}`} />
      </div>
    </section>
  );
}
