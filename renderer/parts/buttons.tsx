import { Download, type LucideIcon } from 'lucide-react';
import type { ComponentProps, MouseEvent } from 'react';
import { COMMANDS, type Command } from '../../shared/commands';
import type { ExportSubject } from '../../shared/requests';
import { runCommand } from '../commands';
import { shortcutOf } from '../shortcuts';
import { runExport } from '../state/export';

/** The second click of a double click may land on a question that has only just appeared. */
export function onSingleClick(run: () => unknown): (event: MouseEvent) => void {
  return ({ detail }) => detail <= 1 && run();
}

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

export function ExportButton({ subject, what }: { subject: ExportSubject; what: string }) {
  return (
    <IconButton
      icon={Download}
      label={`Export ${what} to CSV`}
      onClick={() => runExport(subject)}
    />
  );
}
