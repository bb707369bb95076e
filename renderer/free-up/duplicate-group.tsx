import { memo } from 'react';
import type { Duplicate, DuplicateGroup } from '../../shared/duplicates';
import { describeFrees } from '../../shared/freeing';
import { isSupported } from '../commands';
import { ExportAllButton, ShowMore } from '../parts/show-more';
import { useBasket } from '../state/basket';
import { copiesIn, keeperOf, pickKeeper, shareBlocks, useDuplicates } from '../state/duplicates';
import { useFormats, useSettings } from '../state/settings';
import { BasketTick, EntryLink, shownPathOf } from './entry-line';
import { splitAtDifference } from './path-difference';

interface RoleProps {
  group: DuplicateGroup;
  entry: Duplicate;
  keeper: Duplicate | undefined;
}

function Role({ group, entry, keeper }: RoleProps) {
  const isInBasket = useBasket(({ paths }) => paths.has(entry.path));
  if (!isSupported('toggleBasket')) return null;
  if (entry === keeper && isInBasket) return <strong className="warning">In the basket</strong>;
  if (entry === keeper) return <strong className="copy-role">Kept</strong>;

  if (entry.storage === keeper?.storage) {
    return (
      <span className="copy-role hint" title="It shares its data with the one that is kept.">
        Linked
      </span>
    );
  }
  return (
    <button
      type="button"
      className="copy-role link"
      aria-label={`Keep ${shownPathOf(entry.path)}`}
      onClick={() => pickKeeper(group, entry.path)}
    >
      Keep
    </button>
  );
}

interface GroupProps {
  group: DuplicateGroup;
  canShareBlocks: boolean;
  onMoreEntries: (() => void) | undefined;
}

export const GroupItem = memo(function GroupItem({
  group,
  canShareBlocks,
  onMoreEntries,
}: GroupProps) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const keeper = useDuplicates((choices) => keeperOf(group, choices));
  const { entries, frees, count } = group;
  const noun = entries[0].type === 'directory' ? 'folder' : 'file';
  const paths = splitAtDifference(entries.map(({ path }) => shownPathOf(path)));

  return (
    <li className="duplicate-group">
      <div className="entry-line">
        <strong>
          {formats.counted(count, noun)} of {formats.bytes(entries[0][measure])}
        </strong>
        <span className="spacer" />
        {canShareBlocks && keeper && (
          <button type="button" className="link" onClick={() => shareBlocks(copiesIn([group]))}>
            Share Blocks{entries.length < count && ' of Those Shown'}
          </button>
        )}
        <span>frees {describeFrees(frees, formats)}</span>
      </div>
      <ul>
        {entries.map((entry, index) => (
          <li key={entry.path} className="entry-line">
            <BasketTick
              path={entry.path}
              keeper={keeper?.path}
              isDisabled={!keeper || entry.storage === keeper.storage}
            />
            <EntryLink entry={entry}>
              {paths[index][0]}
              <mark>{paths[index][1]}</mark>
              {paths[index][2]}
            </EntryLink>
            {entry.isInUse && (
              <span
                className="hint"
                title="A link, a program, a document or a folder that is kept needs it."
              >
                Needed here,
              </span>
            )}
            <span className="hint">{entry.modified !== null && formats.date(entry.modified)}</span>
            <Role group={group} entry={entry} keeper={keeper} />
          </li>
        ))}
      </ul>
      <ShowMore shown={entries.length} total={count} noun={noun} onMore={onMoreEntries}>
        <ExportAllButton subject={{ kind: 'duplicates' }} />
      </ShowMore>
    </li>
  );
});
