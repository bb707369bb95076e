import { useEffect, useState } from 'react';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import type { ExportSubject } from '../../shared/requests';
import { currentFolder } from '../commands';
import { Choice } from '../parts/choice';
import { runExport } from '../state/export';
import { report } from '../state/notices';
import { useRows } from '../state/rows';
import { currentQuery } from '../state/search';
import { changeSettings, useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { Dialog } from './dialog';

const FORMATS = { csv: 'CSV', snapshot: 'Snapshot', ncdu: 'ncdu' };

const FORMAT_DESCRIPTIONS = {
  snapshot:
    'Everything in this folder, in a small file that Dirscope can open and compare with later.',
  ncdu: 'Everything in this folder, as JSON that “ncdu -f” and gdu can open.',
};

type Extent = 'everything' | 'selected' | 'shown';

export function ExportDialog() {
  const { source, root, status } = useSource();
  const total = useRows((rows) => rows.total);
  const separator = useSettings((settings) => settings.separator);
  const formats = useFormats();

  const [format, setFormat] = useState<keyof typeof FORMATS>('csv');
  const [extent, setExtent] = useState<Extent>(currentQuery() ? 'shown' : 'everything');
  const [depth, setDepth] = useState('');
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

  function subject(): ExportSubject {
    if (format !== 'csv') return { kind: format };
    if (extent === 'shown') return { kind: 'shown' };

    const path = extent === 'selected' ? selected : root;
    return { kind: 'folder', path, depth: depth === '' ? undefined : Number(depth) };
  }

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
      <div className="field">
        Separator
        <Choice
          label="Separator"
          options={{ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab' }}
          value={separator}
          onChange={(chosen) => changeSettings({ separator: chosen })}
        />
      </div>
    </>
  );

  return (
    <Dialog title="Export" action={{ label: 'Export', run: () => runExport(subject()) }}>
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
