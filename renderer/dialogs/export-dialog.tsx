import { useEffect, useMemo, useState } from 'react';
import { EXTRA_COLUMNS, type ExtraColumn } from '../../shared/csv-columns';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { ExportSubject } from '../../shared/requests';
import type { Settings } from '../../shared/settings';
import { ENTRY_CHOICES } from '../../shared/typed-search';
import { describeLocation } from '../location-words';
import { Choice } from '../parts/choice';
import { runExport } from '../state/export';
import { report } from '../state/notices';
import { useRows } from '../state/rows';
import { currentQuery } from '../state/search';
import { shownSelection, useSelection } from '../state/selection';
import { changeSettings, useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { Dialog } from './dialog';
import { ExportPreview } from './export-preview';

const FORMATS = { csv: 'CSV', snapshot: 'Snapshot', ncdu: 'ncdu' };

const FORMAT_DESCRIPTIONS = {
  snapshot:
    'Everything in this folder, in a small file that Dirscope can open and compare with later.',
  ncdu: 'Everything in this folder, as JSON that “ncdu -f” and gdu can open.',
};

const ORDERS = { name: 'By name', largest: 'Largest first', shown: 'As shown' };
const LARGEST_FIRST = { column: 'size', descending: true } as const;

const COLUMN_LABELS: Record<ExtraColumn, string> = {
  readable: 'Readable size',
  share: 'Share',
  level: 'Level',
  parent: 'Parent',
  extension: 'Extension',
};

function ExtraColumns({
  chosen,
  onChange,
}: {
  chosen: ExtraColumn[];
  onChange(chosen: ExtraColumn[]): void;
}) {
  const toggled = (column: ExtraColumn): ExtraColumn[] =>
    chosen.includes(column) ? chosen.filter((one) => one !== column) : [...chosen, column];

  return (
    <div className="field">
      Also add
      <span className="checks">
        {EXTRA_COLUMNS.map((column) => (
          <label key={column}>
            <input
              type="checkbox"
              checked={chosen.includes(column)}
              onChange={() => onChange(toggled(column))}
            />
            {COLUMN_LABELS[column]}
          </label>
        ))}
      </span>
    </div>
  );
}

type Extent = Settings['exportExtent'];

/** The last choice where it applies. Otherwise, during a search, the matches. */
function defaultExtent(hasSelection: boolean): Extent {
  const last = useSettings.getState().exportExtent;
  if (last === 'selected' && hasSelection) return last;
  return last === 'shown' || currentQuery() ? 'shown' : 'everything';
}

/** Enter may be pressed before the dialog has learnt which of the selected rows still show. */
async function exportNow(subject: ExportSubject): Promise<void> {
  await runExport(
    subject.kind === 'selection' ? { ...subject, paths: await shownSelection() } : subject,
  );
}

export function ExportDialog() {
  const { source, root, status } = useSource();
  const total = useRows((rows) => rows.total);
  const selected = useSelection(({ paths }) => paths);
  const formats = useFormats();
  const {
    exportFormat: format,
    exportContents: withContents,
    exportEntries: entries,
    exportOrder: order,
    exportDepth: depth,
    exportColumns: columns,
    sort: shownSort,
    separator,
    units,
  } = useSettings();

  // This drops from the selection whatever does not show.
  useEffect(() => void shownSelection().catch(report), []);

  const searchProblem = useRows((rows) => rows.found?.problem);
  const [chosenExtent, setChosenExtent] = useState<Extent>();
  const extent = chosenExtent ?? defaultExtent(selected.size > 0);

  function chooseExtent(exportExtent: Extent): void {
    setChosenExtent(exportExtent);
    changeSettings({ exportExtent });
  }

  function shown(path: string): string {
    if (source?.roots && path === '') return describeLocation(source.location).whole;
    return printable(absolutePath(source?.rootPath ?? '', path));
  }

  function describeSelection(): string {
    if (selected.size > 1) return formats.counted(selected.size, 'row');
    const [path] = selected;
    return path === undefined ? 'Nothing is selected' : shown(path);
  }

  const choices: { value: Extent; label: string; detail: string; isDisabled?: boolean }[] = [
    { value: 'everything', label: 'Everything', detail: shown(root) },
    {
      value: 'selected',
      label: 'The selected rows',
      detail: describeSelection(),
      isDisabled: selected.size === 0,
    },
    {
      value: 'shown',
      label: 'The rows now shown',
      detail: searchProblem ?? `${formats.counted(total, 'row')}, in their order`,
    },
  ];

  const subject = useMemo((): ExportSubject => {
    if (format !== 'csv') return { kind: format };

    const report = { only: entries === 'both' ? undefined : entries, columns, units };
    if (extent === 'shown') return { kind: 'shown', ...report };

    const sort = { name: undefined, largest: LARGEST_FIRST, shown: shownSort }[order];
    const listing = { depth: depth ?? undefined, sort, ...report };
    return extent === 'selected'
      ? { kind: 'selection', paths: [...selected], withContents, ...listing }
      : { kind: 'folder', path: root, ...listing };
  }, [
    format,
    extent,
    entries,
    columns,
    units,
    selected,
    withContents,
    root,
    depth,
    order,
    shownSort,
  ]);

  const csvOptions = (
    <>
      <div className="options" role="radiogroup" aria-label="What to export">
        {choices.map(({ value, label, detail, isDisabled }) => (
          <label key={value} className="option">
            <input
              type="radio"
              name="what"
              checked={extent === value}
              disabled={isDisabled}
              onChange={() => chooseExtent(value)}
            />
            <span>{label}</span>
            <bdi className="option-detail">{detail}</bdi>
          </label>
        ))}
      </div>
      {extent === 'selected' && (
        <label className="option">
          <input
            type="checkbox"
            checked={withContents}
            onChange={() => changeSettings({ exportContents: !withContents })}
          />
          <span>Include what is inside the selected folders</span>
          <span className="option-detail">A folder’s row has its whole total either way.</span>
        </label>
      )}
      <div className="field-pairs">
        <div className="field">
          Rows
          <Choice
            label="Rows"
            options={ENTRY_CHOICES}
            value={entries}
            onChange={(exportEntries) => changeSettings({ exportEntries })}
          />
        </div>
        <label className="field">
          Depth
          <input
            type="number"
            min={0}
            step={1}
            placeholder="All levels"
            value={depth ?? ''}
            disabled={extent === 'shown' || (extent === 'selected' && !withContents)}
            onChange={({ target }) =>
              changeSettings({
                exportDepth: /^\d{1,9}$/.test(target.value) ? Number(target.value) : null,
              })
            }
          />
        </label>
        {extent !== 'shown' && (
          <div className="field">
            Order
            <Choice
              label="Order"
              options={ORDERS}
              value={order}
              onChange={(exportOrder) => changeSettings({ exportOrder })}
            />
          </div>
        )}
        <div className="field">
          Separator
          <Choice
            label="Separator"
            options={{ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab' }}
            value={separator}
            onChange={(chosen) => changeSettings({ separator: chosen })}
          />
        </div>
      </div>
      <ExtraColumns
        chosen={columns}
        onChange={(exportColumns) => changeSettings({ exportColumns })}
      />
      <ExportPreview subject={subject} />
    </>
  );

  return (
    <Dialog
      title="Export"
      className="wide"
      action={{ label: 'Export', run: () => exportNow(subject).catch(report) }}
    >
      <div className="field">
        Format
        <Choice
          label="Format"
          options={FORMATS}
          value={format}
          onChange={(exportFormat) => changeSettings({ exportFormat })}
        />
      </div>
      {format === 'csv' ? csvOptions : <p>{FORMAT_DESCRIPTIONS[format]}</p>}
      {status?.phase !== 'done' && (
        <p className="hint">The export will wait until the totals are finished.</p>
      )}
    </Dialog>
  );
}
