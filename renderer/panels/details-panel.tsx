import { useCallback } from 'react';
import {
  type Bytes,
  isLowerBound,
  LEFT_OUT_WORDS,
  MEASURE_LABELS,
  TYPE_WORDS,
} from '../../shared/entry';
import { capitalized, type Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { describeMode, describeWindowsAttributes } from '../../shared/permissions';
import type { Details, Selected } from '../../shared/query-results';
import { EntryIcon } from '../parts/entry-icon';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { useSelection } from '../state/selection';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';

/** Values by their label. A property without a value is not shown. */
type Properties = Record<string, string | false | null | undefined>;

function sizeProperties(bytes: Bytes, qualifier: string, formats: Formats): Properties {
  const exactly = (amount: number): string =>
    `${qualifier}${formats.bytes(amount)} (${formats.counted(amount, 'byte')})`;
  return {
    [MEASURE_LABELS.allocated]: exactly(bytes.allocated),
    [MEASURE_LABELS.size]: exactly(bytes.size),
  };
}

function propertiesOf(details: Details, rootPath: string, formats: Formats): Properties {
  const { entry, created, mode, windowsAttributes, inode, origin } = details;
  const { files, folders = 0, lastChange = null, modified, progress } = entry;
  const qualifier = progress === 'old' ? 'about ' : isLowerBound(entry) ? 'at least ' : '';

  return {
    Path: printable(absolutePath(rootPath, entry.path)),
    'Trashed from': origin && printable(origin),
    Type: capitalized(TYPE_WORDS[entry.type]) + (entry.isMount ? ', mount' : ''),
    Target: entry.target && printable(entry.target),
    ...(progress !== 'unmeasured' && sizeProperties(entry, qualifier, formats)),
    Holds:
      files !== undefined &&
      `${formats.counted(files, 'file')}, ${formats.counted(folders, 'folder')}`,
    'Last change': lastChange !== null && formats.fullDate(lastChange),
    [entry.type === 'directory' ? 'Folder modified' : 'Modified']:
      modified !== null && formats.fullDate(modified),
    Created: created !== null && formats.fullDate(created),
    Permissions: mode !== undefined && describeMode(mode),
    Attributes: windowsAttributes !== undefined && describeWindowsAttributes(windowsAttributes),
    'Hard links': entry.links !== undefined && formats.count(entry.links),
    Inode: inode,
    'Left out': entry.leftOut && capitalized(LEFT_OUT_WORDS[entry.leftOut]),
    Problem: entry.error && capitalized(entry.error.message),
  };
}

function PropertyList({ properties }: { properties: Properties }) {
  return (
    <dl className="properties">
      {Object.entries(properties)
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

/** Describes the selection, or the root when nothing is selected. */
export function DetailsPanel() {
  const paths = useSelection((selection) => selection.paths);
  const root = useSource((state) => state.root);
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const formats = useFormats();

  const query = useCallback((): Promise<Details | Selected | null> => {
    if (paths.size > 1) return service.selected({ paths: [...paths] });
    return service.details({ path: [...paths][0] ?? root }).catch(() => null);
  }, [paths, root]);
  const result = useQuery(query);
  if (result === null) return <p className="panel-empty">That entry is no longer there.</p>;
  if (!result) return null;

  const isSingle = 'entry' in result;
  return (
    <div className="details">
      <h2>
        {isSingle && <EntryIcon entry={result.entry} />}
        <bdi>
          {isSingle
            ? printable(result.entry.name)
            : `${formats.counted(paths.size, 'item')} selected`}
        </bdi>
      </h2>
      <PropertyList
        properties={
          isSingle
            ? propertiesOf(result, rootPath, formats)
            : sizeProperties(result, result.isLowerBound ? 'at least ' : '', formats)
        }
      />
    </div>
  );
}
