const KEY_BYTES = 8;

/** Each weight as eight bytes, most significant first, whose plain order is the wanted one. */
function toKeys(weights: Float64Array, descending: boolean): Uint8Array {
  const keys = new DataView(new ArrayBuffer(weights.length * KEY_BYTES));

  for (let position = 0, at = 0; position < weights.length; position++, at += KEY_BYTES) {
    const weight = descending ? -weights[position] : weights[position];
    keys.setFloat64(at, Math.abs(weight));
    if (weight < 0) {
      keys.setUint32(at, ~keys.getUint32(at) & 0x7fff_ffff);
      keys.setUint32(at + 4, ~keys.getUint32(at + 4));
    } else {
      keys.setUint32(at, keys.getUint32(at) | 0x8000_0000);
    }
  }
  return new Uint8Array(keys.buffer);
}

/** Where the keys with each value of one byte go. Nothing if that byte is the same in all. */
function placesFor(keys: Uint8Array, byte: number): Uint32Array | undefined {
  const places = new Uint32Array(257);
  for (let at = byte; at < keys.length; at += KEY_BYTES) places[keys[at] + 1]++;
  if (places[keys[byte] + 1] * KEY_BYTES === keys.length) return undefined;

  for (let value = 1; value < 256; value++) places[value] += places[value - 1];
  return places;
}

export function inOrder(count: number): Uint32Array {
  const positions = new Uint32Array(count);
  for (let position = 0; position < count; position++) positions[position] = position;
  return positions;
}

/**
 * The positions of the weights, in sorted order. Equal ones stay as they were. It is a radix sort,
 * which on a huge folder is many times faster than one with a comparator.
 */
export function rank(weights: Float64Array, descending: boolean): Uint32Array {
  const keys = toKeys(weights, descending);
  let ranking = inOrder(weights.length);
  let spare: Uint32Array = new Uint32Array(weights.length);

  for (let byte = KEY_BYTES - 1; byte >= 0; byte--) {
    const places = placesFor(keys, byte);
    if (!places) continue;

    for (let at = 0; at < ranking.length; at++) {
      spare[places[keys[ranking[at] * KEY_BYTES + byte]]++] = ranking[at];
    }
    [ranking, spare] = [spare, ranking];
  }
  return ranking;
}
