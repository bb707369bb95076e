import {
  Cloud,
  File,
  FileCog,
  FileSymlink,
  Folder,
  FolderLock,
  FolderOpen,
  HardDrive,
  type LucideIcon,
  Trash2,
} from 'lucide-react';
import { memo } from 'react';
import type { Entry } from '../../shared/entry';

type Shown = Pick<Entry, 'type' | 'isMount' | 'isTrash' | 'leftOut' | 'error'>;

function iconFor(entry: Shown, isExpanded: boolean | undefined): LucideIcon {
  if (entry.type === 'symlink') return FileSymlink;
  if (entry.type === 'other') return FileCog;
  if (entry.type === 'file') return File;
  if (entry.isMount) return HardDrive;
  if (entry.isTrash) return Trash2;
  if (entry.leftOut === 'cloud') return Cloud;
  if (entry.error) return FolderLock;
  return isExpanded ? FolderOpen : Folder;
}

/** Building an icon costs more than the rest of its row, and totals change far more often. */
const MemoizedIcon = memo(function MemoizedIcon({
  Icon,
  className,
}: {
  Icon: LucideIcon;
  className: string;
}) {
  return <Icon className={className} />;
});

export function EntryIcon({ entry, isExpanded }: { entry: Shown; isExpanded?: boolean }) {
  return <MemoizedIcon Icon={iconFor(entry, isExpanded)} className={`entry-icon ${entry.type}`} />;
}
