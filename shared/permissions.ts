/** Modes and attributes in words. */

const WINDOWS_ATTRIBUTES: Record<string, number> = {
  'read-only': 0x1,
  hidden: 0x2,
  system: 0x4,
  archive: 0x20,
  sparse: 0x200,
  compressed: 0x800,
  offline: 0x1000,
  encrypted: 0x4000,
};

/** As `ls -l` writes it, and in octal. */
export function describeMode(mode: number): string {
  const triples = [...'sst'].map((special, index) => {
    const bits = mode >> (6 - index * 3);
    const canRun = (bits & 1) !== 0;
    const isSpecial = (mode & (0o4000 >> index)) !== 0;
    const run = isSpecial ? (canRun ? special : special.toUpperCase()) : canRun ? 'x' : '-';
    return `${bits & 4 ? 'r' : '-'}${bits & 2 ? 'w' : '-'}${run}`;
  });
  return `${triples.join('')} (${(mode & 0o7777).toString(8).padStart(3, '0')})`;
}

export function describeWindowsAttributes(attributes: number): string {
  const names = Object.keys(WINDOWS_ATTRIBUTES).filter(
    (name) => attributes & WINDOWS_ATTRIBUTES[name],
  );
  return names.join(', ') || 'none';
}
