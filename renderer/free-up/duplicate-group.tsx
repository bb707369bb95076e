import { memo } from 'react';
import type { Duplicate, DuplicateGroup } from '../../shared/duplicates';
import { describeFrees } from '../../shared/freeing';
import { isSupported } from '../commands';
import { ExportAllButton, ShowMore } from '../parts/show-more';
import { useBasket } from '../state/basket';
import { copiesIn, keeperOf, pickKeeper, shareBlocks, useDuplicates } from '../state/duplicates';
import { useFormats } from '../state/settings';
import { BasketTick, EntryLink, shownPathOf } from './entry-line';
import { splitAtDifference } from './path-difference';
import { usePageMeasure } from './use-findings';

interface RoleProps {
  group: DuplicateGroup;
  entry: Duplicate;
  keeper: Duplicate | undefined;
}

function Role({ group, entry, keeper }: RoleProps) {
  const isInBasket = useBasket(({ toRemove }) => toRemove.has(entry.path));
  if (!isSupported('toggleBasket')) return null;
  if (entry === keeper && isInBasket)
    return <strong className="copy-role warning">Goes too</strong>;
  if (entry === keeper) return <span className="copy-role">Kept</span>;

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
      aria-label={`Keep this: ${shownPathOf(entry.path)}`}
      onClick={() => pickKeeper(group, entry.path)}
    >
      Keep This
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
  const measure = usePageMeasure();
  const keeper = useDuplicates((choices) => keeperOf(group, choices));
  const { entries, frees, count } = group;
  const noun = entries[0].type === 'directory' ? 'folder' : 'file';
  const paths = splitAtDifference(entries.map(({ path }) => shownPathOf(path)));

  return (
    <li className="duplicate-group">
      <div className="copy-line hint">
        {formats.counted(count, noun)} of {formats.bytes(entries[0][measure])}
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
          <li key={entry.path} className="copy-line">
            <BasketTick
              item={{ path: entry.path, keeper: keeper?.path, line: 'copy' }}
              isDisabled={!keeper || entry.storage === keeper.storage}
            />
            <EntryLink entry={entry}>
              <span className="path-end">
                <bdi>
                  {paths[index][0]}
                  <mark>{paths[index][1]}</mark>
                  {paths[index][2]}
                </bdi>
              </span>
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
