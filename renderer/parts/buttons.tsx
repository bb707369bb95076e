import type { LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';
import { COMMANDS, type Command } from '../../shared/commands';
import { runCommand } from '../commands';
import { shortcutOf } from '../keys';

interface IconButtonProps extends ComponentProps<'button'> {
  icon: LucideIcon;
  label: string;
}

export function IconButton({ icon: Icon, label, ...rest }: IconButtonProps) {
  return (
    <button type="button" className="icon-button" aria-label={label} title={label} {...rest}>
      <Icon />
    </button>
  );
}

export function CommandButton({
  command,
  ...rest
}: Omit<IconButtonProps, 'label'> & { command: Command }) {
  const label = COMMANDS[command].label.replace('…', '');
  const title = `${label} (${shortcutOf(command)})`;
  return <IconButton label={label} title={title} onClick={() => runCommand(command)} {...rest} />;
}
