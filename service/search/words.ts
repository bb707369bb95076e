import { type Batch, nameAt, nameStart } from '../../shared/batch';

const LOWER = new Uint8Array(256).map((_, byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte));

/** Without case, and with accents apart from their letters, however the text had them. */
function fold(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll('ς', 'σ').normalize('NFD');
}

/** Tests whether a name holds a word. A name in ASCII, as most are, is never decoded. */
export function wordFinder(word: string): (batch: Batch, at: number) => boolean {
  const folded = fold(word);
  const wanted = new TextEncoder().encode(folded);
  const [first] = wanted;

  return (batch, at) => {
    const { names } = batch;
    const end = batch.nameEnds[at];

    for (let position = nameStart(batch, at); position < end; position++) {
      const byte = LOWER[names[position]];
      if (byte >= 0x80) return fold(nameAt(batch, at)).includes(folded);
      if (byte !== first || position + wanted.length > end) continue;

      let same = 1;
      while (same < wanted.length && LOWER[names[position + same]] === wanted[same]) same++;
      if (same === wanted.length) return true;
    }
    return false;
  };
}
