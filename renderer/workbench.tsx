import { memo, type ReactNode, useEffect, useRef, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { afterPaint } from './after-paint';
import { SidePanel } from './panels/side-panel';
import { useKindVariables } from './parts/kinds';
import { useIsTreemapFull } from './state/full-treemap';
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
  /** The full-window treemap lies over it. */
  isCovered: boolean;
  children: ReactNode;
}

/** A main area and an optional pane, with a splitter between them. */
function Split(props: SplitProps) {
  const { orientation, sizeName, label, minSizes, pane, isCovered, children } = props;
  const [firstSize] = useState(() => useSettings.getState()[sizeName]);
  const size = useRef(firstSize);

  return (
    <Group
      className={isCovered ? 'workbench covered' : 'workbench'}
      disabled={isCovered}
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
  const isTreemapFull = useIsTreemapFull();
  useKindVariables();

  return (
    <Split
      orientation="vertical"
      sizeName="treemapHeight"
      label="Resize the treemap"
      minSizes={[Math.min(260, window.innerHeight / 2), 100]}
      isCovered={isTreemapFull}
      pane={
        (showTreemap || isTreemapFull) && (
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
        isCovered={isTreemapFull}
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
