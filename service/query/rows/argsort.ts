const KEY_BYTES = 8;

/** Encodes each value as eight big-endian bytes whose unsigned order is the wanted sort order. */
function toKeys(values: Float64Array, descending: boolean): Uint8Array {
  const keys = new DataView(new ArrayBuffer(values.length * KEY_BYTES));

  for (let index = 0, at = 0; index < values.length; index++, at += KEY_BYTES) {
    const signed = descending ? -values[index] : values[index];
    keys.setFloat64(at, Math.abs(signed));
    if (signed < 0) {
      keys.setUint32(at, ~keys.getUint32(at) & 0x7fff_ffff);
      keys.setUint32(at + 4, ~keys.getUint32(at + 4));
    } else {
      keys.setUint32(at, keys.getUint32(at) | 0x8000_0000);
    }
  }
  return new Uint8Array(keys.buffer);
}

/** The start of each bucket for one byte of the keys. Undefined if all keys agree in that byte. */
function bucketOffsets(keys: Uint8Array, byte: number): Uint32Array | undefined {
  const offsets = new Uint32Array(257);
  for (let at = byte; at < keys.length; at += KEY_BYTES) offsets[keys[at] + 1]++;
  if (offsets[keys[byte] + 1] * KEY_BYTES === keys.length) return undefined;

  for (let value = 1; value < 256; value++) offsets[value] += offsets[value - 1];
  return offsets;
}

export function indexRange(count: number): Uint32Array {
  const indexes = new Uint32Array(count);
  for (let index = 0; index < count; index++) indexes[index] = index;
  return indexes;
}

/**
 * The indexes of the values, in sorted order. It is a stable radix sort, which on a huge folder is
 * many times faster than a sort with a comparator.
 */
export function argsort(values: Float64Array, descending: boolean): Uint32Array {
  const keys = toKeys(values, descending);
  let order = indexRange(values.length);
  let spare: Uint32Array = new Uint32Array(values.length);

  for (let byte = KEY_BYTES - 1; byte >= 0; byte--) {
    const offsets = bucketOffsets(keys, byte);
    if (!offsets) continue;

    for (let at = 0; at < order.length; at++) {
      spare[offsets[keys[order[at] * KEY_BYTES + byte]]++] = order[at];
    }
    [order, spare] = [spare, order];
  }
  return order;
}
