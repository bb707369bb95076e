/**
 * Kinds of file, by extension. Each has a colour, so there are only as many as colour-blind people
 * can tell apart.
 */

const EXTENSIONS = {
  video: 'mp4 m4v mkv mov avi webm wmv flv mpg mpeg mts m2ts vob 3gp ogv braw mxf',
  image:
    'jpg jpeg png gif webp heic heif avif bmp tif tiff svg svgz ico psd xcf raw cr2 cr3 nef arw dng exr',
  audio: 'mp3 m4a m4b aac flac wav aif aiff ogg oga opus wma mid sf2',
  archive:
    'zip gz tgz bz2 xz zst lz4 7z rar tar iso img dmg deb rpm pkg cab apk whl crate asar pak pack vmdk vdi vhd vhdx qcow2',
  document:
    'pdf doc docx odt xls xlsx ods ppt pptx odp txt md rst rtf tex epub csv tsv log mo po ttf otf ttc woff woff2',
  code: 'js mjs cjs ts mts tsx jsx map json c cc cpp h hpp py pyi rs go java kt swift cs rb php pl pm lua sh html css xml yml yaml toml sql',
  program:
    'exe dll so dylib a lib o obj ko rlib rmeta node wasm class jar jmod pyc bin sys msi pdb appimage',
  other: '',
};

export type Kind = keyof typeof EXTENSIONS;
export const KINDS = Object.keys(EXTENSIONS) as Kind[];

export const KIND_LABELS: Record<Kind, string> = {
  video: 'Video',
  image: 'Images',
  audio: 'Audio',
  archive: 'Archives',
  document: 'Documents',
  code: 'Code',
  program: 'Programs',
  other: 'Other',
};

// Where two kinds claim an extension, the later one has it.
const KIND_BY_EXTENSION = new Map(
  KINDS.flatMap((kind) => EXTENSIONS[kind].split(' ').map((one): [string, Kind] => [one, kind])),
);

/** Takes an extension in lower case, without its dot. */
export function kindOf(extension: string): Kind {
  return KIND_BY_EXTENSION.get(extension) ?? 'other';
}
