import { memo, type ReactNode, useEffect, useRef, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { afterPaint } from './after-paint';
import { SidePanel } from './panels/side-panel';
import { useRows } from './state/rows';
import { changeSettings, useSettings } from './state/settings';
import { TreeView } from './tree/tree-view';
import { Treemap } from './treemap/treemap';

interface SplitProps {
  orientation: 'horizontal' | 'vertical';
  /** The setting that holds the pane's size. */
  sizeName: 'panelWidth' | 'treemapHeight';
  label: string;
  /** The minimum sizes of the main area and of the pane, in pixels. */
  minSizes: [number, number];
  pane: ReactNode;
  children: ReactNode;
}

/** A main area and an optional pane, with a splitter between them. */
function Split({ orientation, sizeName, label, minSizes, pane, children }: SplitProps) {
  const [firstSize] = useState(() => useSettings.getState()[sizeName]);
  const size = useRef(firstSize);

  return (
    <Group
      className="workbench"
      orientation={orientation}
      onLayoutChanged={(_, { isUserInteraction }) =>
        isUserInteraction && changeSettings({ [sizeName]: size.current })
      }
    >
      <Panel minSize={minSizes[0]}>{children}</Panel>
      {pane && (
        <>
          <Separator className="splitter" aria-label={label} />
          <Panel
            defaultSize={firstSize}
            minSize={minSizes[1]}
            groupResizeBehavior={
              orientation === 'horizontal' ? 'preserve-pixel-size' : 'preserve-relative-size'
            }
            onResize={({ inPixels }) => {
              size.current = inPixels;
            }}
          >
            {pane}
          </Panel>
        </>
      )}
    </Group>
  );
}

/** Delays a pane's content until the tree's first rows have been painted. */
function AfterRows({ children }: { children: ReactNode }) {
  const hasRows = useRows(({ viewKey }) => viewKey !== '');
  const [isReady, setReady] = useState(false);

  useEffect(() => {
    if (hasRows) afterPaint(() => setReady(true));
  }, [hasRows]);
  return isReady && children;
}

/** The tree, and the panes around it. */
export const Workbench = memo(function Workbench() {
  const showPanel = useSettings((settings) => settings.showPanel);
  const showTreemap = useSettings((settings) => settings.showTreemap);

  return (
    <Split
      orientation="vertical"
      sizeName="treemapHeight"
      label="Resize the treemap"
      minSizes={[Math.min(260, window.innerHeight / 2), 100]}
      pane={
        showTreemap && (
          <AfterRows>
            <Treemap />
          </AfterRows>
        )
      }
    >
      <h1 className="for-screen-readers">Dirscope</h1>
      <Split
        orientation="horizontal"
        sizeName="panelWidth"
        label="Resize the panel"
        minSizes={[340, 290]}
        pane={
          showPanel && (
            <AfterRows>
              <SidePanel />
            </AfterRows>
          )
        }
      >
        <TreeView />
      </Split>
    </Split>
  );
});
