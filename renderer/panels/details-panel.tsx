import { useCallback } from 'react';
import type { Details, Selected } from '../../shared/answers';
import { type Bytes, isLowerBound, LEFT_OUT_WORDS, TYPE_WORDS } from '../../shared/entry';
import { capitalized, type Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { describeMode, describeWindowsAttributes } from '../../shared/permissions';
import { EntryIcon } from '../parts/entry-icon';
import { service } from '../remote/connection';
import { useAnswer } from '../remote/use-answer';
import { useSelection } from '../state/selection';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';

/** One without a value is left out. */
type Facts = Record<string, string | false | null | undefined>;

function sizeFacts(bytes: Bytes, qualifier: string, formats: Formats): Facts {
  const exactly = (amount: number): string =>
    `${qualifier}${formats.bytes(amount)} (${formats.counted(amount, 'byte')})`;
  return { Size: exactly(bytes.size), 'On disk': exactly(bytes.allocated) };
}

function factsOf(details: Details, rootPath: string, formats: Formats): Facts {
  const { entry, created, mode, windowsAttributes, inode } = details;
  const { files, folders = 0, modified, progress } = entry;
  const qualifier = progress === 'old' ? 'about ' : isLowerBound(entry) ? 'at least ' : '';

  return {
    Path: printable(absolutePath(rootPath, entry.path)),
    Type: capitalized(TYPE_WORDS[entry.type]) + (entry.isMount ? ', mount' : ''),
    Target: entry.target && printable(entry.target),
    ...(progress !== 'unmeasured' && sizeFacts(entry, qualifier, formats)),
    Holds:
      files !== undefined &&
      `${formats.counted(files, 'file')}, ${formats.counted(folders, 'folder')}`,
    Modified: modified !== null && formats.fullDate(modified),
    Created: created !== null && formats.fullDate(created),
    Permissions: mode !== undefined && describeMode(mode),
    Attributes: windowsAttributes !== undefined && describeWindowsAttributes(windowsAttributes),
    'Hard links': entry.links !== undefined && formats.count(entry.links),
    Inode: inode,
    'Left out': entry.leftOut && capitalized(LEFT_OUT_WORDS[entry.leftOut]),
    Problem: entry.error && capitalized(entry.error.message),
  };
}

function FactList({ facts }: { facts: Facts }) {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** With nothing selected, it describes the root. */
export function DetailsPanel() {
  const paths = useSelection((selection) => selection.paths);
  const root = useSource((state) => state.root);
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const formats = useFormats();

  const ask = useCallback((): Promise<Details | Selected | null> => {
    if (paths.size > 1) return service.selected({ paths: [...paths] });
    return service.details({ path: [...paths][0] ?? root }).catch(() => null);
  }, [paths, root]);
  const answer = useAnswer(ask);
  if (answer === null) return <p className="panel-empty">That entry is no longer there.</p>;
  if (!answer) return null;

  const isOne = 'entry' in answer;
  return (
    <div className="details">
      <h2>
        {isOne && <EntryIcon entry={answer.entry} />}
        <bdi>
          {isOne ? printable(answer.entry.name) : `${formats.counted(paths.size, 'item')} selected`}
        </bdi>
      </h2>
      <FactList
        facts={
          isOne
            ? factsOf(answer, rootPath, formats)
            : sizeFacts(answer, answer.isLowerBound ? 'at least ' : '', formats)
        }
      />
    </div>
  );
}
