import { Check } from 'lucide-react';
import { ContextMenu } from 'radix-ui';
import type { ReactElement } from 'react';
import { changeSettings, toggleColumn, useSettings } from '../state/settings';
import { ALL_COLUMNS } from './columns';

/** Gives the tree's header a context menu that shows and hides columns. */
export function ColumnMenu({ children }: { children: ReactElement }) {
  const hidden = useSettings((settings) => settings.hiddenColumns);
  const measure = useSettings((settings) => settings.measure);

  return (
    <ContextMenu.Root modal={false}>
      <ContextMenu.Trigger asChild>{children}</ContextMenu.Trigger>
      <ContextMenu.Portal container={document.querySelector('main')}>
        <ContextMenu.Content className="menu" collisionPadding={8}>
          {ALL_COLUMNS.map(({ name, title }) => (
            <ContextMenu.CheckboxItem
              key={name}
              checked={!hidden.includes(name)}
              onSelect={() => toggleColumn(name)}
            >
              {title(measure)}
              <ContextMenu.ItemIndicator asChild>
                <Check />
              </ContextMenu.ItemIndicator>
            </ContextMenu.CheckboxItem>
          ))}
          <ContextMenu.Separator />
          <ContextMenu.Item onSelect={() => changeSettings({ columnWidths: {} })}>
            Reset Widths
          </ContextMenu.Item>
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}
