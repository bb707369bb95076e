import { printable } from './names';

/**
 * Why a read failed, the same on every platform. Batches and snapshots store the position in this
 * list, and `Error` in native/src/core/listing.h mirrors it, so it only ever grows at the end.
 */
const READ_ERRORS = [
  ['', ''],
  ['EUNKNOWN', 'the system gave an unexpected error'],
  ['EACCES', 'permission denied'],
  ['EPERM', 'not permitted by the system'],
  ['ENOENT', 'no such file or folder'],
  ['ENOTDIR', 'not a folder'],
  ['ELOOP', 'a link is in the way'],
  ['EIO', 'the disk reported a read error'],
  ['ETIMEDOUT', 'not responding'],
  ['EMFILE', 'too many open files'],
  ['ENAMETOOLONG', 'the path is too long'],
  ['ENOMEM', 'out of memory'],
  ['ESTALE', 'the network folder is no longer there'],
  ['ENOTCONN', 'the drive or server is disconnected'],
  ['EBUSY', 'in use by another program'],
  ['ECLOUD', 'stored in the cloud, not on this disk'],
  ['ECANCELED', 'cancelled'],
  ['ETIMEDOUT', 'not read before the timeout'],
  ['EUNREADABLE', 'could not be read'],
  ['EDAMAGED', 'its record in the file table is damaged'],
  ['EORPHANED', 'these entries have lost their folders'],
] as const;

export type ReadErrorCode = Exclude<(typeof READ_ERRORS)[number][0], ''>;

export const NO_ERROR = 0;
export const OUT_OF_TIME = 17;
export const READ_ERROR_COUNT = READ_ERRORS.length;

/** Added to a copy's name while its keeper is checked. `kAsideSuffix` in native/src/core/copies.cc. */
export const ASIDE_SUFFIX = '.dirscope-aside';

/** Only changing files and reading their contents give these. They are never stored. Their numbers start at 100. */
const FIRST_ACTION_ERROR = 100;
const ACTION_ERRORS = [
  ['EROFS', 'the disk is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['ENOTEMPTY', 'something new has appeared in it'],
  ['ECHANGED', 'it has changed since you confirmed'],
  ['EUNSTABLE', 'it changed while it was being read'],
  ['EDIFFERS', 'the contents differ'],
  ['ESAMEFILE', 'both are one file, reached by two paths'],
  ['ENOTSUP', 'the file system cannot share blocks between these files'],
  ['EKEEPERGONE', 'the copy that was to stay has gone, or is this same file under another path'],
  ['EKEEPERDIFFERS', 'it no longer equals the copy that was to stay'],
  ['ELEFTASIDE', `its name could not be given back, so it stays with ${ASIDE_SUFFIX} at the end`],
  ['EEXIST', `an entry of its name with ${ASIDE_SUFFIX} at the end is in the way`],
  ['EPOOLED', 'its pool has several files at that path, and only one of them was compared'],
  ['EXDEV', 'its file system cannot move it there without copying it'],
  ['ENOTRASH', 'its drive has no trash that can take it'],
  ['EFBIG', 'the file is too large for that disk'],
] as const;

const OTHER_CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for that disk',
  EISDIR: 'it is a folder',
  EEXIST: 'it already exists',
  EXDEV: 'its file system cannot move it there without copying it',
  ENOTEMPTY: 'the folder is not empty',
};

export interface Cause {
  code: string;
  message: string;
}

export interface Problem extends Cause {
  path: string;
}

export function errorNumber(code: string | undefined): number {
  const found = READ_ERRORS.findIndex(([known]) => known === code);
  return found > NO_ERROR ? found : errorNumber('EUNKNOWN');
}

export function actionErrorNumber(code: string | undefined): number {
  const found = ACTION_ERRORS.findIndex(([known]) => known === code);
  return found < 0 ? errorNumber(code) : FIRST_ACTION_ERROR + found;
}

/** What reading the file table of a volume gives that is not NTFS. */
export const NOT_NTFS = actionErrorNumber('ENOTSUP');

const errorNumbers = (...codes: ReadErrorCode[]): number[] => codes.map(errorNumber);
const DENIED = errorNumbers('EACCES', 'EPERM');
const MISSING = errorNumbers('ENOENT', 'ENOTDIR', 'ELOOP');
const PERMANENT = [
  ...DENIED,
  ...MISSING,
  ...errorNumbers('ENAMETOOLONG', 'ECLOUD', 'EDAMAGED', 'EORPHANED'),
];

export function isDenied(error: number): boolean {
  return DENIED.includes(error);
}

/** Whether an error means that the path is not a folder: it is missing, a file, or a link. */
export function isMissing(error: number): boolean {
  return MISSING.includes(error);
}

/**
 * Whether an error is transient: it says nothing about the entry itself, so a retry may succeed.
 */
export function isTransient(error: number): boolean {
  return error !== NO_ERROR && !PERMANENT.includes(error);
}

export const FULL_DISK_ACCESS_ADVICE =
  'macOS protects some folders, such as Mail and the Trash. To measure them, give this app Full Disk Access under Privacy & Security in System Settings, and start it again.';

/** Where macOS keeps folders that even Full Disk Access does not open. */
const DATA_VAULT =
  /(?:^|\/)(?:private\/var|System|DataVaults|VoiceTrigger|Caches\/com\.apple[^/]*)(?:\/|$)/;

/** On macOS, its privacy protection gives EPERM, and ordinary permissions give EACCES. */
export function needsFullDiskAccess(problems: readonly Problem[], isMac: boolean): boolean {
  return isMac && problems.some(({ code, path }) => code === 'EPERM' && !DATA_VAULT.test(path));
}

export function causeOf(error: number): Cause {
  const [code, message] = READ_ERRORS[error] ?? ACTION_ERRORS[error - FIRST_ACTION_ERROR];
  return { code, message };
}

/** A failure that the user can fix. Its message needs no prefix, and is safe to print. */
export class DirscopeError extends Error {
  override readonly name = 'DirscopeError';

  constructor(
    readonly code: string,
    message: string,
    readonly path = '',
    options?: { cause: unknown },
  ) {
    super(message, options);
  }
}

export function readError(error: number, path: string): DirscopeError {
  const { code, message } = causeOf(error);
  return new DirscopeError(code, `Cannot read ${printable(path)}: ${message}.`, path);
}

export function codeOf(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : String(thrown);
}

/** Node's message without its code, its call and its paths, which may be those of descriptors. */
function plainMessageOf(thrown: unknown): string {
  const isFromSystem = typeof thrown === 'object' && thrown !== null && 'syscall' in thrown;
  const plain = isFromSystem ? /^[^:]+: ([^,]+), /.exec(messageOf(thrown))?.[1] : undefined;
  return plain ?? messageOf(thrown);
}

/** The cause of an error from node:fs or the desktop, in words that can follow a colon. */
export function causeOfThrown(thrown: unknown): Cause {
  const code = codeOf(thrown) ?? 'EUNKNOWN';
  const known = OTHER_CAUSES[code] ?? READ_ERRORS.find(([candidate]) => candidate === code)?.[1];
  const isKnown = known && codeOf(thrown) && !(thrown instanceof DirscopeError);
  return { code, message: isKnown ? known : printable(plainMessageOf(thrown)) };
}

/**
 * Rewrites an error from node:fs as "Cannot <action> <path>: <cause>." Others are returned as is.
 */
export function explain(thrown: unknown, action: string, path: string): unknown {
  const code = codeOf(thrown);
  if (!code || thrown instanceof DirscopeError || code === 'ABORT_ERR') return thrown;

  const message = `Cannot ${action} ${printable(path)}: ${causeOfThrown(thrown).message}.`;
  return new DirscopeError(code, message, path, { cause: thrown });
}
