import {
  CircleHelp,
  CircleMinus,
  CirclePlus,
  CornerDownRight,
  Equal,
  type LucideIcon,
  TrendingDown,
  TrendingUp,
} from 'lucide-react';
import { useCallback, useState } from 'react';
import type { BaselineInfo } from '../../shared/contract';
import { capitalized, type Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import { parentPath } from '../../shared/paths';
import { type Change, type ChangeKind, isOnlyNewHardLinks } from '../../shared/query-results';
import { MAX_CHANGES_LISTED } from '../../shared/requests';
import { isBaselineNewer } from '../../shared/visits';
import { isSupported, runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Growth } from '../parts/growth';
import { parentLabelOf, pathLabelOf } from '../parts/parent-label';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service, useConnection } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { reveal } from '../state/expansion';
import { runExport } from '../state/export';
import { useIsFinal, useIsMeasuring } from '../state/scan-phase';
import { useFormats, useSettings } from '../state/settings';
import { useScope, useSource } from '../state/source';
import { BaselinePicker } from './baseline-picker';
import { Ranking, RankingItem } from './ranking';

const FIRST_COUNT = 100;
const MORE_COUNT = 500;

const ICONS: Record<ChangeKind, LucideIcon> = {
  grew: TrendingUp,
  shrank: TrendingDown,
  appeared: CirclePlus,
  vanished: CircleMinus,
  moved: CornerDownRight,
  unchanged: Equal,
  unknown: CircleHelp,
};

function describeChange(change: Change, bytes: number | null, formats: Formats): string {
  const { change: kind, parts } = change;
  if (kind === 'moved') {
    const what = parts ? `${formats.counted(parts, 'file')} moved` : 'Moved';
    return bytes ? `${what}, and ${formats.change(bytes)}, from` : `${what} from`;
  }

  const happened =
    kind === 'unknown'
      ? 'Not read both times,'
      : isOnlyNewHardLinks(change)
        ? 'New hard links'
        : capitalized(kind);
  return `${parts ? `${formats.count(parts)} changes,` : happened} in`;
}

function ChangeItem({ change, maxBytes }: { change: Change; maxBytes: number }) {
  const { measure } = useScope();
  const formats = useFormats();
  const { path, parts, change: kind } = change;
  const bytes = change[`${measure}Change`];
  const isEntry = !parts && kind !== 'vanished';
  const Icon = ICONS[kind];

  return (
    <RankingItem
      icon={<Icon className="entry-icon" />}
      name={printable(change.name) + (change.type === 'directory' ? '/' : '')}
      detail={describeChange(change, bytes, formats)}
      place={kind === 'moved' ? pathLabelOf(change.movedFrom ?? '') : parentLabelOf(path)}
      destination={kind === 'moved' ? pathLabelOf(path) : undefined}
      value={
        kind === 'moved' && bytes === 0 ? (
          <span className="growth">Moved</span>
        ) : (
          <span className={kind === 'moved' ? 'moved-and-changed' : undefined}>
            <Growth bytes={bytes} />
          </span>
        )
      }
      share={Math.abs(bytes ?? 0) / maxBytes}
      color={bytes !== null && bytes < 0 ? 'var(--shrank)' : 'var(--grew)'}
      path={isEntry ? path : undefined}
      onClick={() =>
        reveal(kind === 'vanished' ? parentPath(path) : path, { keepsSelection: isEntry })
      }
    />
  );
}

interface CutNoteProps {
  listed: number;
  total: number;
  /** Absent once no more can be listed. */
  onMore?(): void;
}

function CutNote({ listed, total, onMore }: CutNoteProps) {
  const formats = useFormats();

  return (
    <p className="cut-note hint">
      The largest {formats.count(listed)} of {formats.counted(total, 'change')}.{' '}
      <button
        type="button"
        className="link"
        onClick={onMore ?? (() => runExport({ kind: 'changes' }))}
      >
        {onMore ? 'Show More' : 'Export All…'}
      </button>
    </p>
  );
}

function ChangeList({ baseline: { name, takenAt } }: { baseline: BaselineInfo }) {
  const scope = useScope();
  const formats = useFormats();
  const isMeasuring = useIsMeasuring();
  const sourceAt = useSource((state) => state.source?.stored?.takenAt ?? null);
  const [count, setCount] = useState(FIRST_COUNT);
  const { answer: latest, isAfterScan } = useQueryState(
    useCallback(() => service.changes({ scope, count, isNet: true }), [scope, count]),
  );
  const isFinal = useIsFinal(isAfterScan);
  const [answer, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const showMore = (): void => setCount(Math.min(count + MORE_COUNT, MAX_CHANGES_LISTED));
  const field = `${scope.measure}Change` as const;
  const maxBytes = Math.abs(answer?.changes[0]?.[field] ?? 0) || 1;

  return (
    <>
      <div className="panel-controls">
        <p className="since">
          <span>
            {answer && isFinal ? <Growth bytes={answer.root[field]} /> : 'So far,'} since{' '}
            <bdi>{name ? printable(name) : formats.date(takenAt ?? 0)}</bdi>
          </span>
          {takenAt !== null && <span className="hint">{formats.fullDate(takenAt)}</span>}
        </p>
        <ExportButton subject={{ kind: 'changes' }} what="this list" />
      </div>
      {sourceAt !== null && isBaselineNewer(takenAt, sourceAt) && (
        <p className="newer-baseline" role="note">
          The baseline is newer than the open scan ({formats.fullDate(sourceAt)}), so what has grown
          shows as having shrunk.
        </p>
      )}
      <div className="panel-body" {...hoverHandlers}>
        <Ranking
          label="Changes"
          items={answer?.changes}
          emptyText={
            answer?.root[field] === null
              ? 'What could be read has not changed.'
              : 'No size has changed.'
          }
        >
          {(change) => (
            <ChangeItem
              key={`${change.change} ${change.path} ${change.movedFrom}`}
              change={change}
              maxBytes={maxBytes}
            />
          )}
        </Ranking>
        {answer && answer.total > answer.changes.length && (
          <CutNote
            listed={answer.changes.length}
            total={answer.total}
            onMore={count < MAX_CHANGES_LISTED ? showMore : undefined}
          />
        )}
      </div>
    </>
  );
}

export function ChangesPanel() {
  const baseline = useSource((state) => state.status?.baseline);
  const canCompare = isSupported('compare');
  const isVisit = useSource(({ source }) => !source?.stored && !source?.isAdministrator);
  const willRemember = useSettings((settings) => settings.rememberScans) && isVisit;
  const isServerKeeping = useConnection(({ greeting }) => greeting?.servedSettings?.isKept);
  const isSeveral = useSource(({ source }) => source?.roots !== undefined);
  if (isSeveral)
    return (
      <p className="panel-empty">
        Changes are shown for one folder at a time. Open one of these by itself.
      </p>
    );

  const advice =
    !canCompare && !(isServerKeeping && willRemember)
      ? 'No visit to this folder is remembered. Add one with “dirscope remember”.'
      : willRemember
        ? 'Next time, what has changed since this visit shows here.'
        : 'Compare with an earlier snapshot to see what grew and shrank.';

  return (
    <div className="changes-panel">
      <div className="changes-layout">
        <BaselinePicker />
        {baseline ? (
          <ChangeList baseline={baseline} />
        ) : (
          <p className="panel-empty panel-body">{advice}</p>
        )}
        {canCompare && (
          <div className="panel-footer">
            <button type="button" className="button" onClick={() => runCommand('compare')}>
              Compare with a Snapshot…
            </button>
          </div>
        )}
      </div>
    </div>
  );
}
