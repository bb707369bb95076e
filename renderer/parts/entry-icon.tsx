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
import { type CSSProperties, memo } from 'react';
import { type Entry, isRefused } from '../../shared/entry';
import { type Kind, kindOf } from '../../shared/kinds';
import { kindVariable } from './kinds';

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

function kindOfFile(name = ''): Kind {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? kindOf(name.slice(dot + 1).toLowerCase()) : 'other';
}

/** For all but a regular file. */
function iconFor(entry: Shown, isExpanded: boolean | undefined): LucideIcon {
  if (entry.type === 'symlink') return FileSymlink;
  if (entry.type === 'other') return FileCog;
  if (entry.isMount) return HardDrive;
  if (entry.isTrash) return Trash2;
  if (entry.leftOut === 'cloud') return Cloud;
  if (entry.error) return isRefused(entry) ? FolderLock : FolderX;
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

const FileIcon = memo(function FileIcon({ kind }: { kind: Kind }) {
  const Icon = FILE_ICONS[kind];
  if (kind === 'other') return <Icon className="entry-icon file" />;

  const style = { '--tint': kindVariable(kind) } as CSSProperties;
  return <Icon className="entry-icon file tinted" style={style} />;
});

export function EntryIcon({ entry, isExpanded }: { entry: Shown; isExpanded?: boolean }) {
  if (entry.type === 'file') return <FileIcon kind={kindOfFile(entry.name)} />;
  return <MemoizedIcon Icon={iconFor(entry, isExpanded)} className={`entry-icon ${entry.type}`} />;
}
