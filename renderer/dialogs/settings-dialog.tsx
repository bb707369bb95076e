import { useEffect, useRef, useState } from 'react';
import { MEASURE_LABELS } from '../../shared/entry';
import { printable } from '../../shared/names';
import { pathBelow } from '../../shared/paths';
import { mergeChange, type Settings } from '../../shared/settings';
import { desktop } from '../desktop';
import { Choice } from '../parts/choice';
import { service, useConnection } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { showDialog } from '../state/dialog';
import { report } from '../state/notices';
import { changeSettings, toggleColumn, useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { ALL_COLUMNS } from '../tree/columns';
import { Dialog } from './dialog';
import { globsIn, linesOf } from './exclusion-lines';

type BooleanSetting = {
  [Name in keyof Settings]: Settings[Name] extends boolean ? Name : never;
}[keyof Settings];

function Switch({ name, label, hint }: { name: BooleanSetting; label: string; hint: string }) {
  const isOn = useSettings((settings) => settings[name]);
  return (
    <label className="option">
      <input type="checkbox" checked={isOn} onChange={() => changeSettings({ [name]: !isOn })} />
      <span>{label}</span>
      <span className="option-detail">{hint}</span>
    </label>
  );
}

interface SettingChoiceProps<Name extends 'theme' | 'units' | 'measure'> {
  name: Name;
  label: string;
  options: Record<Settings[Name], string>;
}

function SettingChoice<Name extends 'theme' | 'units' | 'measure'>({
  name,
  label,
  options,
}: SettingChoiceProps<Name>) {
  const value = useSettings((settings) => settings[name]);
  return (
    <div className="field">
      {label}
      <Choice
        label={label}
        options={options}
        value={value}
        onChange={(chosen) => changeSettings({ [name]: chosen })}
      />
    </div>
  );
}

function Columns() {
  const hidden = useSettings((settings) => settings.hiddenColumns);
  return (
    <div className="field">
      Columns
      <span className="checks">
        {ALL_COLUMNS.map(({ name, title }) => (
          <label key={name}>
            <input
              type="checkbox"
              checked={!hidden.includes(name)}
              onChange={() => toggleColumn(name)}
            />
            {name === 'size' ? 'Size' : title('size')}
          </label>
        ))}
      </span>
    </div>
  );
}

const fetchUnusedExclusions = () => service.unusedExclusions();

async function namesEntry(line: string): Promise<boolean> {
  const rootPath = useSource.getState().source?.rootPath ?? '';
  const paths = [pathBelow(rootPath, line) ?? line];
  // The service refuses a line that is no path, and any line while nothing is open.
  return (await service.entries({ paths }).catch(() => [])).length > 0;
}

/** `first` is what the field started with. Another tab may have changed the exclusions since. */
async function saveExclusions(text: string, first: string[]): Promise<void> {
  const after = { exclude: await globsIn(text, first, namesEntry) };
  const saved = useSettings.getState();
  const { exclude = [] } = mergeChange(saved, { before: { exclude: first }, after });
  if (linesOf(exclude) !== linesOf(saved.exclude)) changeSettings({ exclude });
}

/** The exclusion globs. They are saved when the dialog closes, since a change starts a scan. */
function Exclusions() {
  const [first] = useState(useSettings.getState().exclude);
  const saved = linesOf(first);
  const text = useRef(saved);
  const unused = useQuery(fetchUnusedExclusions) ?? [];

  useEffect(
    () => () => {
      if (text.current !== saved) saveExclusions(text.current, first).catch(report);
    },
    [saved, first],
  );

  return (
    <label className="stacked-field">
      Exclude{' '}
      <span className="hint">One glob a line. What matches is never read, and not counted.</span>
      <textarea
        rows={3}
        maxLength={4096}
        spellCheck={false}
        placeholder={'node_modules\n*.iso'}
        defaultValue={saved}
        onChange={({ target }) => {
          text.current = target.value;
        }}
      />
      {unused.length > 0 && (
        <span className="hint warning">
          Matched nothing in the open folder: {unused.map(printable).join(', ')}
        </span>
      )}
    </label>
  );
}

function RememberedScans() {
  const [bytes, setBytes] = useState(0);
  const formats = useFormats();
  useEffect(() => void service.rememberedSize().then(setBytes, report), []);
  const hasDriveUses = useSettings(({ driveUses }) => Object.keys(driveUses).length > 0);

  function clear(): void {
    changeSettings({ driveUses: {} });
    service.forgetScans().then(() => setBytes(0), report);
  }

  return (
    <div className="with-button">
      <Switch
        name="rememberScans"
        label="Remember scans"
        hint="Shows the last totals at once, and what has changed since each visit."
      />
      {desktop && (
        <button
          type="button"
          className="button"
          disabled={bytes === 0 && !hasDriveUses}
          onClick={clear}
        >
          Clear {bytes > 0 && formats.bytes(bytes)}
        </button>
      )}
    </div>
  );
}

export function SettingsDialog() {
  const hasDrives = useConnection(({ greeting }) => greeting?.hasDrives);
  const isKept = useConnection(({ greeting }) => greeting?.servedSettings?.isKept);

  return (
    <Dialog title="Settings">
      <SettingChoice
        name="theme"
        label="Theme"
        options={{ system: 'System', light: 'Light', dark: 'Dark' }}
      />
      <SettingChoice name="measure" label="Show" options={MEASURE_LABELS} />
      <SettingChoice
        name="units"
        label="Units"
        options={{ decimal: 'Decimal (MB)', binary: 'Binary (MiB)' }}
      />
      <Columns />
      <div className="options">
        <Switch
          name="showHidden"
          label="Show hidden files"
          hint="They count in the totals either way."
        />
        <Switch
          name="crossMounts"
          label="Count mounts"
          hint="Other file systems below the folder join its total."
        />
        <Switch
          name="watchChanges"
          label="Watch for changes"
          hint="Keeps the totals up to date as files change."
        />
        {hasDrives && (
          <Switch
            name="readFileTable"
            label="Read NTFS’s file table"
            hint="Measures a whole drive sooner. It takes an administrator’s rights."
          />
        )}
        {(desktop || isKept) && <RememberedScans />}
      </div>
      <Exclusions />
      <p>
        <button type="button" className="link" onClick={() => showDialog('shortcuts')}>
          Keyboard shortcuts
        </button>
      </p>
    </Dialog>
  );
}
