import {
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  Download,
  PanelRight,
  RotateCw,
  Settings,
} from 'lucide-react';
import { runCommand } from '../commands';
import { CommandButton } from '../parts/buttons';
import { placeAbove, useHistory } from '../state/navigation';
import { useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { OpenMenu } from './open-menu';
import { PathBar } from './path-bar';

export function Toolbar() {
  const { past, future } = useHistory();
  const hasSource = useSource((state) => state.source !== undefined);
  const canGoUp = useSource(() => placeAbove() !== undefined);
  const showPanel = useSettings((settings) => settings.showPanel);

  return (
    <header className="toolbar">
      <OpenMenu />
      <CommandButton command="back" icon={ArrowLeft} disabled={past.length === 0} />
      <CommandButton command="forward" icon={ArrowRight} disabled={future.length === 0} />
      <CommandButton command="up" icon={ArrowUp} disabled={!canGoUp} />
      <CommandButton command="refresh" icon={RotateCw} disabled={!hasSource} />
      <PathBar />
      {hasSource && (
        <>
          <button type="button" className="button" onClick={() => runCommand('export')}>
            <Download /> <span className="when-wide">Export</span>
          </button>
          <CommandButton command="togglePanel" icon={PanelRight} aria-pressed={showPanel} />
        </>
      )}
      <CommandButton command="settings" icon={Settings} />
    </header>
  );
}
