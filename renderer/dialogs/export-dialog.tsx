import { useEffect, useMemo, useState } from 'react';
import { EXTRA_COLUMNS, type ExtraColumn } from '../../shared/csv-columns';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { ExportSubject } from '../../shared/requests';
import { ENTRY_CHOICES, type EntryChoice } from '../../shared/typed-search';
import { currentFolder } from '../commands';
import { Choice } from '../parts/choice';
import { runExport } from '../state/export';
import { report } from '../state/notices';
import { useRows } from '../state/rows';
import { currentQuery } from '../state/search';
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

type Extent = 'everything' | 'selected' | 'shown';

export function ExportDialog() {
  const { source, root, status } = useSource();
  const total = useRows((rows) => rows.total);
  const separator = useSettings((settings) => settings.separator);
  const shownSort = useSettings((settings) => settings.sort);
  const units = useSettings((settings) => settings.units);
  const formats = useFormats();

  const [format, setFormat] = useState<keyof typeof FORMATS>('csv');
  const [extent, setExtent] = useState<Extent>(currentQuery() ? 'shown' : 'everything');
  const [depth, setDepth] = useState('');
  const [entries, setEntries] = useState<EntryChoice>('both');
  const [order, setOrder] = useState<keyof typeof ORDERS>('name');
  const [columns, setColumns] = useState<ExtraColumn[]>([]);
  const [selected, setSelected] = useState(root);
  useEffect(() => void currentFolder().then(setSelected, report), []);

  const shown = (path: string): string => printable(absolutePath(source?.rootPath ?? '', path));
  const choices: { value: Extent; label: string; detail: string; isDisabled?: boolean }[] = [
    { value: 'everything', label: 'Everything', detail: shown(root) },
    {
      value: 'selected',
      label: 'The selected folder',
      detail: selected === root ? 'No folder is selected' : shown(selected),
      isDisabled: selected === root,
    },
    {
      value: 'shown',
      label: 'The rows now shown',
      detail: `${formats.counted(total, 'row')}, in their order`,
    },
  ];

  const subject = useMemo((): ExportSubject => {
    if (format !== 'csv') return { kind: format };

    const report = { only: entries === 'both' ? undefined : entries, columns, units };
    if (extent === 'shown') return { kind: 'shown', ...report };

    const path = extent === 'selected' ? selected : root;
    const levels = /^\d{1,9}$/.test(depth) ? Number(depth) : undefined;
    const sort = { name: undefined, largest: LARGEST_FIRST, shown: shownSort }[order];
    return { kind: 'folder', path, depth: levels, sort, ...report };
  }, [format, extent, entries, columns, units, selected, root, depth, order, shownSort]);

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
              onChange={() => setExtent(value)}
            />
            <span>{label}</span>
            <bdi className="option-detail">{detail}</bdi>
          </label>
        ))}
      </div>
      <div className="field-pairs">
        <div className="field">
          Rows
          <Choice label="Rows" options={ENTRY_CHOICES} value={entries} onChange={setEntries} />
        </div>
        <label className="field">
          Depth
          <input
            type="number"
            min={0}
            step={1}
            placeholder="All levels"
            value={depth}
            disabled={extent === 'shown'}
            onChange={({ target }) => setDepth(target.value)}
          />
        </label>
        {extent !== 'shown' && (
          <div className="field">
            Order
            <Choice label="Order" options={ORDERS} value={order} onChange={setOrder} />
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
      <ExtraColumns chosen={columns} onChange={setColumns} />
      <ExportPreview subject={subject} />
    </>
  );

  return (
    <Dialog
      title="Export"
      className="wide"
      action={{ label: 'Export', run: () => runExport(subject) }}
    >
      <div className="field">
        Format
        <Choice label="Format" options={FORMATS} value={format} onChange={setFormat} />
      </div>
      {format === 'csv' ? csvOptions : <p>{FORMAT_DESCRIPTIONS[format]}</p>}
      {status?.phase !== 'done' && (
        <p className="hint">The export will wait until the totals are finished.</p>
      )}
    </Dialog>
  );
}
