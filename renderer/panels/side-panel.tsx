/** To add a panel, name it in shared/settings.ts and list it here. */
import { Tabs } from 'radix-ui';
import type { ComponentType } from 'react';
import { PANELS, type Panel } from '../../shared/settings';
import { keepFocus } from '../lost-focus';
import { changeSettings, useSettings } from '../state/settings';
import { AgePanel, TypesPanel } from './breakdown-panels';
import { ChangesPanel } from './changes-panel';
import { DetailsPanel } from './details-panel';
import { LargestPanel } from './largest-panel';

const CONTENTS: Record<Panel, [title: string, content: ComponentType]> = {
  largest: ['Largest', LargestPanel],
  types: ['Types', TypesPanel],
  age: ['Age', AgePanel],
  changes: ['Changes', ChangesPanel],
  details: ['Details', DetailsPanel],
};

export function SidePanel() {
  const panel = useSettings((settings) => settings.panel);
  const [, Content] = CONTENTS[panel];

  return (
    <Tabs.Root
      asChild
      value={panel}
      onValueChange={(name) => changeSettings({ panel: name as Panel })}
    >
      <aside ref={keepFocus} className="side-panel" aria-label="Panels">
        <Tabs.List className="tabs" aria-label="Panels">
          {PANELS.map((name) => (
            <Tabs.Trigger key={name} value={name}>
              {CONTENTS[name][0]}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Tabs.Content className="panel" value={panel}>
          <Content />
        </Tabs.Content>
      </aside>
    </Tabs.Root>
  );
}
