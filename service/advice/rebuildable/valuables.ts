/** Tells from its path whether an entry in a rebuildable folder looks like something of the user's. */
import { EndingFilter } from '../../query/name-set';

export type Valuable = 'a key' | 'a database' | 'a release archive' | 'a document';

const words = (text: string): string[] => text.split(' ');

const KEYS = words(
  'keypair.json .keystore .jks .ppk .p8 .kdbx wallet.dat wallet.json secret_key secret.key ' +
    'id_rsa id_dsa id_ecdsa id_ed25519 credentials.json secrets.json secrets.toml .env.local .env.production',
);
/** Packages ship files with these endings too, as certificates and samples. */
const COMMON_KEYS = words('.pem .key .p12 .pfx .snk .env');
const DATABASES = words(
  '.db .db3 .s3db .sqlite .sqlite3 .duckdb .litedb .realm .hive .isar .mdf .sdf .accdb .rdb ' +
    'data.mdb pg_version wiredtiger.wt ibdata1',
);
const RELEASES = words(
  '.xcarchive .ipa .aab .dmg .pkg .msi .msix .appx .appimage .deb .rpm .nupkg .symbols',
);
/** These are releases only by their name or their place. */
const ARCHIVES = words('.apk .zip .7z .tgz .tar .tar.gz .tar.xz .tar.bz2 .tar.zst mapping.txt');
const DOCUMENTS = words(
  '.docx .xlsx .pptx .odt .ods .psd .ipynb .tex .csv .parquet notes.txt notes.md ' +
    '.pt .pth .ckpt .safetensors .h5',
);

const PUBLIC_KEY =
  /cacert|cert(?!.*key)|roots?\b|bundle|chain|trust|pub|crl|dhparam|(?:\b|_)cas?(?:\b|_)/;
const PRIVATE_KEY = /priv|secret|[-_.]key\./;
const NOBODYS = /(?:^|\/)(?:thumbs\.db|proj\.db|debug\.keystore)$/;
const RELEASE_PLACE = /release|dist(?:ributions)?\/|archives?\/|backup|^[^/]*$|\d\.\d[^/]*$/;
/** A build copies a project's resources to these folders. */
const COPIED_RESOURCES = /^(?:scala-[^/]+\/)?(?:classes|resources)\//;

export const VALUABLE_ENDINGS = new EndingFilter(
  [KEYS, COMMON_KEYS, DATABASES, RELEASES, ARCHIVES, DOCUMENTS].flat(),
);

const endsIn = (path: string, endings: readonly string[]): boolean =>
  endings.some((ending) => path.endsWith(ending));

export function isCommonKey(path: string): boolean {
  return endsIn(path.toLowerCase(), COMMON_KEYS);
}

function isKey(path: string): boolean {
  if (COPIED_RESOURCES.test(path)) return false;

  const name = path.slice(path.lastIndexOf('/') + 1);
  const isPublic =
    (name.endsWith('.pem') ? PUBLIC_KEY : /pub/).test(name) && !PRIVATE_KEY.test(name);
  return endsIn(name, KEYS) || (endsIn(name, COMMON_KEYS) && !isPublic);
}

function isRelease(path: string): boolean {
  if (path.endsWith('mapping.txt')) return /(?:^|\/)outputs\/mapping\//.test(path);
  if (/debug[^/]*\.(?:apk|aab)$/.test(path)) return false;
  return endsIn(path, RELEASES) || (endsIn(path, ARCHIVES) && RELEASE_PLACE.test(path));
}

/** Takes the path from the rebuildable folder. */
export function valuableAt(pathAsSpelled: string, isFolder: boolean): Valuable | undefined {
  const path = pathAsSpelled.toLowerCase();
  if (isFolder) return path.endsWith('.xcarchive') ? 'a release archive' : undefined;
  if (NOBODYS.test(path)) return undefined;

  if (isKey(path)) return 'a key';
  if (endsIn(path, DATABASES)) return 'a database';
  if (isRelease(path)) return 'a release archive';
  return endsIn(path, DOCUMENTS) && !path.includes('/') ? 'a document' : undefined;
}
