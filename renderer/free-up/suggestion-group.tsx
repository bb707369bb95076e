/** One of the three groups: Safe, Check first or Move elsewhere. */
import { AppWindow, TriangleAlert } from 'lucide-react';
import { Fragment, memo, type ReactNode } from 'react';
import type { Copy } from '../../shared/duplicates';
import type { Formats } from '../../shared/format';
import {
  SUGGESTION_GROUP_LABELS,
  type Suggestion,
  type SuggestionGroup,
} from '../../shared/suggestions';
import { isSupported } from '../commands';
import { Bar } from '../parts/bar';
import { ExportAllButton, ShowMore, useShownCount } from '../parts/show-more';
import { basketItemOfCopy } from '../state/all-copies';
import { type BasketItem, fillBasket, takeFromBasket, useBasket } from '../state/basket';
import { useFormats } from '../state/settings';
import { Card } from './card';
import { BasketTick, EntryLine } from './entry-line';
import { type Group, usePageMeasure } from './use-findings';

/** So few that the next group is never far. */
const FIRST_COUNT = 6;

const WORDS: Record<SuggestionGroup, { explanation: string; empty: string }> = {
  safe: {
    explanation: 'Caches and build files. They come back by themselves.',
    empty: 'No caches or build files here.',
  },
  check: {
    explanation: 'Probably not needed, but only you can tell.',
    empty: 'Nothing to check here.',
  },
  move: {
    explanation: 'Yours to keep, but they could live on another drive.',
    empty: 'No large file of yours here has lain untouched for long.',
  },
};

export function basketItemOf({ path, reason, group }: Suggestion): BasketItem {
  return { path, reason, line: group };
}

const SuggestionLine = memo(function SuggestionLine({
  entry,
  share,
}: {
  entry: Suggestion;
  share: number;
}) {
  const { type, label, why, rebuild, caution, running } = entry;

  // A file is known by its name. A folder's name, such as "cache2", says little.
  return (
    <EntryLine
      entry={entry}
      label={type === 'directory' ? label : undefined}
      tick={<BasketTick item={basketItemOf(entry)} />}
    >
      <Bar share={share} />
      <p className="line-note">
        {why}
        {rebuild && (
          <>
            {' '}
            To rebuild: <code>{rebuild}</code>
          </>
        )}
      </p>
      {caution && (
        <p className="line-note warning">
          <TriangleAlert /> <span>Caution: {caution}</span>
        </p>
      )}
      {running && (
        <p className="line-note warning">
          <AppWindow /> <span>{running} is running. Quit it first.</span>
        </p>
      )}
    </EntryLine>
  );
});

function needsOwnTick({ caution, running }: Suggestion): boolean {
  return Boolean(caution || running);
}

function describeLeftOut(
  entries: readonly Suggestion[],
  keepers: ReadonlySet<string>,
  { count }: Formats,
): string | undefined {
  const kept = entries.filter((entry) => keepers.has(entry.path) && !needsOwnTick(entry)).length;
  const cautioned = entries.filter(({ caution }) => caution).length;
  const inUse = entries.filter(needsOwnTick).length - cautioned;
  const parts = [
    cautioned > 0 && `${count(cautioned)} with a caution`,
    inUse > 0 && `${count(inUse)} in use`,
    kept > 0 && `${count(kept)} kept from duplicates`,
  ].filter(Boolean);
  return parts.length > 0 ? `Select All leaves out ${parts.join(' and ')}.` : undefined;
}

interface SelectAllProps {
  name: SuggestionGroup;
  entries: readonly Suggestion[];
  copies: readonly Copy[];
  keepers: ReadonlySet<string>;
}

/** It also takes the lines that are not shown. Once all are selected, it deselects the group. */
function SelectAll({ name, entries, copies, keepers }: SelectAllProps) {
  const basket = useBasket();
  const copyItems = copies.map(basketItemOfCopy);
  const items = [
    ...entries
      .filter((entry) => !needsOwnTick(entry) && !keepers.has(entry.path))
      .map(basketItemOf),
    ...copyItems,
  ];
  if (items.length === 0) return null;

  // What is to be moved is never turned into a removal in passing.
  const selected = name === 'move' ? basket.toMove : basket.paths;
  const missing = items.filter(({ path }) => !selected.has(path));
  const deselect = (): void => takeFromBasket([...entries, ...copies].map(({ path }) => path));

  return (
    <button
      type="button"
      className="link"
      onClick={missing.length > 0 ? () => fillBasket(missing) : deselect}
    >
      {missing.length > 0 ? 'Select All' : 'Deselect All'}
    </button>
  );
}

/** A line that takes its place by size among the suggestions, and shows wherever they are cut. */
export interface SizedLine {
  key: string;
  bytes: number;
  line: ReactNode;
}

interface GroupProps {
  name: SuggestionGroup;
  group: Group;
  otherLines?: readonly SizedLine[];
  /** What Select All takes besides the suggestions. */
  copies?: readonly Copy[];
  keepers?: ReadonlySet<string>;
}

export function SuggestionCard({
  name,
  group,
  otherLines = [],
  copies = [],
  keepers = new Set(),
}: GroupProps) {
  const formats = useFormats();
  const measure = usePageMeasure();
  const [count, showMore] = useShownCount(FIRST_COUNT);
  const { entries = [], bytes, isLowerBound } = group;
  const mayAct = isSupported('toggleBasket');

  // "Show More" takes as much room as one more line would.
  const shown = group.count === count + 1 ? entries : entries.slice(0, count);
  const lines = shown
    .map<SizedLine>((entry) => ({
      key: `/${entry.path}`,
      bytes: entry[measure],
      line: <SuggestionLine entry={entry} share={entry[measure] / bytes} />,
    }))
    .concat(otherLines)
    .sort((left, right) => right.bytes - left.bytes);

  const rest = entries.slice(shown.length);
  const restSelected = useBasket(({ paths }) => rest.filter(({ path }) => paths.has(path)).length);
  const restBytes = rest.reduce((sum, entry) => sum + entry[measure], 0);
  const restDetail = [
    rest.length > 0 &&
      `The rest take ${group.count > entries.length ? 'over ' : ''}${formats.bytes(restBytes)}.`,
    restSelected > 0 && `${formats.count(restSelected)} of those selected.`,
  ];
  const leftOut = mayAct && describeLeftOut(entries, keepers, formats);

  return (
    <Card
      title={SUGGESTION_GROUP_LABELS[name]}
      explanation={[WORDS[name].explanation, leftOut].filter(Boolean).join(' ')}
      action={
        mayAct && <SelectAll name={name} entries={entries} copies={copies} keepers={keepers} />
      }
      total={bytes > 0 ? `${isLowerBound ? '≥ ' : ''}${formats.bytes(bytes)}` : undefined}
    >
      {lines.map(({ key, line }) => (
        <Fragment key={key}>{line}</Fragment>
      ))}
      {lines.length === 0 && (
        <li className="lines-end hint">
          {group.entries ? WORDS[name].empty : 'Waiting for the scan…'}
        </li>
      )}
      <ShowMore
        as="li"
        shown={shown.length}
        total={group.count}
        noun="suggestion"
        detail={restDetail.filter(Boolean).join(' ')}
        onMore={rest.length > 0 ? showMore : undefined}
      >
        <ExportAllButton subject={{ kind: 'suggestions' }} />
      </ShowMore>
    </Card>
  );
}
