import {
  CircleHelp,
  CircleMinus,
  CirclePlus,
  Equal,
  type LucideIcon,
  TrendingDown,
  TrendingUp,
} from 'lucide-react';
import { useCallback } from 'react';
import type { BaselineInfo } from '../../shared/contract';
import { capitalized } from '../../shared/format';
import { printable } from '../../shared/names';
import { parentPath } from '../../shared/paths';
import type { Change, ChangeKind } from '../../shared/query-results';
import { isSupported, runCommand } from '../commands';
import { ExportButton } from '../parts/buttons';
import { Growth } from '../parts/growth';
import { parentLabelOf } from '../parts/parent-label';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { reveal } from '../state/expansion';
import { report } from '../state/notices';
import { useIsFinished, useIsMeasuring } from '../state/scan-phase';
import { useFormats, useSettings } from '../state/settings';
import { useScope, useSource } from '../state/source';
import { focusTree } from '../tree/focus';
import { Ranking, RankingItem } from './ranking';

const COUNT = 100;

const ICONS: Record<ChangeKind, LucideIcon> = {
  grew: TrendingUp,
  shrank: TrendingDown,
  appeared: CirclePlus,
  vanished: CircleMinus,
  unchanged: Equal,
  unknown: CircleHelp,
};

function ChangeItem({ change, maxBytes }: { change: Change; maxBytes: number }) {
  const { measure } = useScope();
  const formats = useFormats();
  const { path, parts, change: kind } = change;
  const bytes = change[`${measure}Change`];
  const Icon = ICONS[kind];
  const happened = kind === 'unknown' ? 'Not read both times,' : capitalized(kind);
  const what = parts ? `${formats.count(parts)} changes,` : happened;

  return (
    <RankingItem
      icon={<Icon className="entry-icon" />}
      name={printable(change.name) + (change.type === 'directory' ? '/' : '')}
      detail={`${what} in ${parentLabelOf(path)}`}
      value={<Growth bytes={bytes} />}
      share={Math.abs(bytes ?? 0) / maxBytes}
      color={bytes !== null && bytes < 0 ? 'var(--shrank)' : 'var(--grew)'}
      path={parts || kind === 'vanished' ? undefined : path}
      onClick={() => reveal(kind === 'vanished' ? parentPath(path) : path).then(focusTree)}
    />
  );
}

function ChangeList({ baseline: { name, takenAt } }: { baseline: BaselineInfo }) {
  const scope = useScope();
  const formats = useFormats();
  const isMeasuring = useIsMeasuring();
  const isFinished = useIsFinished();
  const latest = useQuery(useCallback(() => service.changes({ scope, count: COUNT }), [scope]));
  const [answer, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const field = `${scope.measure}Change` as const;
  const maxBytes = Math.abs(answer?.changes[0]?.[field] ?? 0) || 1;

  return (
    <>
      <div className="panel-controls">
        <p className="since">
          <span>
            {answer && isFinished ? <Growth bytes={answer.root[field]} /> : 'So far,'} since{' '}
            <bdi>{name ? printable(name) : 'the last visit'}</bdi>
          </span>
          {takenAt !== null && <span className="hint">{formats.fullDate(takenAt)}</span>}
        </p>
        <ExportButton subject={{ kind: 'changes' }} what="this list" />
      </div>
      <div className="panel-body" {...hoverHandlers}>
        <Ranking label="Changes" items={answer?.changes} emptyText="No size has changed.">
          {(change) => (
            <ChangeItem
              key={`${change.change} ${change.path}`}
              change={change}
              maxBytes={maxBytes}
            />
          )}
        </Ranking>
      </div>
    </>
  );
}

export function ChangesPanel() {
  const baseline = useSource((state) => state.status?.baseline);
  const hasLastVisit = useSource((state) => state.status?.hasLastVisit);
  const canCompare = isSupported('compare');
  const isLive = useSource((state) => !state.source?.stored);
  const willRemember = useSettings((settings) => settings.rememberScans) && isLive;

  const advice = !canCompare
    ? 'A served window has no earlier scan. Save a snapshot, and use “dirscope diff” later.'
    : willRemember
      ? 'Next time, what has changed since this visit shows here.'
      : 'Compare with an earlier snapshot to see what grew and shrank.';

  return (
    <>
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
          {hasLastVisit && baseline?.name && (
            <button
              type="button"
              className="link"
              onClick={() => service.compare({}).catch(report)}
            >
              Last visit
            </button>
          )}
        </div>
      )}
    </>
  );
}
