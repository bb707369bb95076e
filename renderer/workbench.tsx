import { useRef, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { SidePanel } from './panels/side-panel';
import { changeSettings, useSettings } from './state/settings';
import { TreeView } from './tree/tree-view';

/** The tree, and the panes around it that fold away. */
export function Workbench() {
  const showPanel = useSettings((settings) => settings.showPanel);
  const [firstSizes] = useState(useSettings.getState);
  const panelWidth = useRef(firstSizes.panelWidth);

  return (
    <Group
      className="workbench"
      onLayoutChanged={(_, { isUserInteraction }) =>
        isUserInteraction && changeSettings({ panelWidth: panelWidth.current })
      }
    >
      <Panel id="tree" minSize={340}>
        <h1 className="for-screen-readers">Dirscope</h1>
        <TreeView />
      </Panel>
      {showPanel && (
        <>
          <Separator className="splitter" aria-label="Resize the panel" />
          <Panel
            id="panel"
            defaultSize={firstSizes.panelWidth}
            minSize={280}
            groupResizeBehavior="preserve-pixel-size"
            onResize={({ inPixels }) => {
              panelWidth.current = inPixels;
            }}
          >
            <SidePanel />
          </Panel>
        </>
      )}
    </Group>
  );
}
