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
} from 'lucide-react';
import type { Entry } from '../../shared/entry';

function iconFor(entry: Entry, isExpanded: boolean | undefined): LucideIcon {
  if (entry.type === 'symlink') return FileSymlink;
  if (entry.type === 'other') return FileCog;
  if (entry.type === 'file') return File;
  if (entry.isMount) return HardDrive;
  if (entry.leftOut === 'cloud') return Cloud;
  if (entry.error) return FolderLock;
  return isExpanded ? FolderOpen : Folder;
}

export function EntryIcon({ entry, isExpanded }: { entry: Entry; isExpanded?: boolean }) {
  const Icon = iconFor(entry, isExpanded);
  return <Icon className={`entry-icon ${entry.type}`} />;
}
