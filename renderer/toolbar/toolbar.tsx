import {
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  Download,
  PanelBottom,
  PanelRight,
  Recycle,
  RotateCw,
  Settings,
} from 'lucide-react';
import { canRun, runCommand } from '../commands';
import { CommandButton } from '../parts/buttons';
import { useFreeUp } from '../state/free-up';
import { parentPlace, useHistory } from '../state/navigation';
import { useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { OpenMenu } from './open-menu';
import { PathBar } from './path-bar';
import { SearchField } from './search-field';

export function Toolbar() {
  const { past, future } = useHistory();
  const hasSource = useSource((state) => state.source !== undefined);
  const canGoUp = useSource(() => parentPlace() !== undefined);
  const canRefresh = useSource(() => canRun('refresh'));
  const canFreeUp = useSource(() => canRun('freeUp'));
  const isFreeUpOpen = useFreeUp((state) => state.isOpen);
  const showTreemap = useSettings((settings) => settings.showTreemap);
  const showPanel = useSettings((settings) => settings.showPanel);

  return (
    <header className="toolbar">
      <OpenMenu />
      <CommandButton command="back" icon={ArrowLeft} disabled={past.length === 0} />
      <CommandButton command="forward" icon={ArrowRight} disabled={future.length === 0} />
      <CommandButton command="up" icon={ArrowUp} disabled={!canGoUp} />
      <CommandButton command="refresh" icon={RotateCw} disabled={!canRefresh} />
      <PathBar />
      {hasSource && (
        <>
          <SearchField />
          {canFreeUp && (
            <button
              type="button"
              className="button"
              aria-pressed={isFreeUpOpen}
              onClick={() => runCommand('freeUp')}
            >
              <Recycle /> <span className="when-wide">Free Up</span>
            </button>
          )}
          <button type="button" className="button" onClick={() => runCommand('export')}>
            <Download /> <span className="when-wide">Export</span>
          </button>
          <CommandButton command="toggleTreemap" icon={PanelBottom} aria-pressed={showTreemap} />
          <CommandButton command="togglePanel" icon={PanelRight} aria-pressed={showPanel} />
        </>
      )}
      <CommandButton command="settings" icon={Settings} />
    </header>
  );
}
