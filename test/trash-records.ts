/** The records that other programs keep of what they have trashed. */

/** Takes a path that is percent-encoded already. */
export const trashInfo = (path: string) =>
  `[Trash Info]\nPath=${path}\nDeletionDate=2024-05-06T07:08:09\n`;

/** A Recycle Bin's `$I` file. Version 1 has room for 260 characters, and version 2 counts them. */
export function binRecord(path: string, version = 2): Buffer {
  const header = Buffer.alloc(version === 1 ? 24 : 28);
  header.writeUInt32LE(version);
  if (version !== 1) header.writeUInt32LE(path.length + 1, 24);

  const text = version === 1 ? path.padEnd(260, '\0') : `${path}\0`;
  return Buffer.concat([header, Buffer.from(text, 'utf16le')]);
}
