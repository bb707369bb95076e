import {
  Cloud,
  File,
  FileArchive,
  FileBox,
  FileCode,
  FileCog,
  FileImage,
  FileMusic,
  FilePlay,
  FileSymlink,
  FileText,
  Folder,
  FolderLock,
  FolderOpen,
  FolderX,
  HardDrive,
  type LucideIcon,
  Trash2,
} from 'lucide-react';
import { memo } from 'react';
import type { Entry } from '../../shared/entry';
import { errorNumber, isDenied } from '../../shared/errors';
import { type Kind, kindOf } from '../../shared/kinds';

type Shown = Pick<Entry, 'type' | 'isMount' | 'isTrash' | 'leftOut' | 'error'> & { name?: string };

const FILE_ICONS: Record<Kind, LucideIcon> = {
  video: FilePlay,
  image: FileImage,
  audio: FileMusic,
  archive: FileArchive,
  document: FileText,
  code: FileCode,
  program: FileBox,
  other: File,
};

function iconForFile(name = ''): LucideIcon {
  const dot = name.lastIndexOf('.');
  return FILE_ICONS[dot > 0 ? kindOf(name.slice(dot + 1).toLowerCase()) : 'other'];
}

function iconFor(entry: Shown, isExpanded: boolean | undefined): LucideIcon {
  if (entry.type === 'symlink') return FileSymlink;
  if (entry.type === 'other') return FileCog;
  if (entry.type === 'file') return iconForFile(entry.name);
  if (entry.isMount) return HardDrive;
  if (entry.isTrash) return Trash2;
  if (entry.leftOut === 'cloud') return Cloud;
  if (entry.error) return isDenied(errorNumber(entry.error.code)) ? FolderLock : FolderX;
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
