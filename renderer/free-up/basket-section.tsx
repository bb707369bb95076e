import { X } from 'lucide-react';
import { useCallback } from 'react';
import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { absolutePath, parentPath } from '../../shared/paths';
import { IconButton } from '../parts/buttons';
import { EntryIcon } from '../parts/entry-icon';
import { EntryList, showInTree, useListItem } from '../parts/entry-list';
import { Name } from '../parts/name';
import { ShowMore, useShownCount } from '../parts/show-more';
import { Total } from '../parts/total';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { shortcutOf } from '../shortcuts';
import { takeFromBasket, useBasket, useBasketFrees } from '../state/basket';
import { reviewBasket } from '../state/removal';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { FreesText } from './space-status';

const FIRST_COUNT = 200;

function BasketItem({ entry }: { entry: Entry }) {
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const name = printable(entry.name);
  const folder = printable(absolutePath(rootPath, parentPath(entry.path)));

  return (
    <li className="placed-item">
      <EntryIcon entry={entry} />
      <button
        {...useListItem(entry.path)}
        className="entry-link"
        onDoubleClick={() => showInTree(entry.path)}
      >
        <Name className="placed-name" text={name} />
      </button>
      <Total entry={entry} />
      <IconButton
        icon={X}
        label={`Take out ${name}`}
        onClick={() => takeFromBasket([entry.path])}
      />
      <span className="placed-detail path-end" title={folder}>
        <bdi>{folder}</bdi>
      </span>
    </li>
  );
}

export function BasketSection() {
  const formats = useFormats();
  const paths = useBasket((state) => state.paths);
  const frees = useBasketFrees((state) => state.frees);
  const [count, showMore] = useShownCount(FIRST_COUNT);
  const entries = useQuery(
    useCallback(() => service.entries({ paths: [...paths].slice(0, count) }), [paths, count]),
  );

  return (
    <section className="card" aria-label="Basket">
      <h2>Basket</h2>
      {paths.size === 0 ? (
        <p className="hint">
          Tick entries here, or collect them from the tree, a search, a panel or the treemap, with
          their context menu or {shortcutOf('toggleBasket')}. Then remove them together here.
        </p>
      ) : (
        <>
          <p>
            {formats.counted(paths.size, 'item')}, <FreesText frees={frees} />
          </p>
          <EntryList className="placed-list" aria-label="In the basket">
            {entries?.map((entry) => (
              <BasketItem key={entry.path} entry={entry} />
            ))}
            <ShowMore as="li" shown={count} total={paths.size} noun="item" onMore={showMore} />
          </EntryList>
          <div className="card-buttons">
            <button type="button" className="button" onClick={() => reviewBasket('trash')}>
              Move to Trash…
            </button>
            <button type="button" className="button" onClick={() => reviewBasket('delete')}>
              Delete for Good…
            </button>
            <button type="button" className="link" onClick={() => takeFromBasket(paths)}>
              Clear
            </button>
          </div>
        </>
      )}
    </section>
  );
}
