/** Stored scans, in memory. */
import { Readable } from 'node:stream';
import { readStored } from '../service/formats/open-stored';
import { snapshotChunks } from '../service/formats/snapshot/writer';
import { ROOT } from '../service/index/tree/ids';
import { collect } from './scanning';

export const snapshotOf = async (tree) =>
  Buffer.concat(await collect(snapshotChunks(tree, ROOT, 1000)));

export function read(bytes: Buffer | string, chunkLength = 65_536) {
  const all = Buffer.from(bytes);
  const chunks = Array.from({ length: Math.ceil(all.length / chunkLength) }, (_, at) =>
    all.subarray(at * chunkLength, (at + 1) * chunkLength),
  );
  return readStored(Readable.from(chunks), 'the file');
}

/** An ncdu export of one folder with these children, as JSON text. */
export const ncduWith = (children: string) =>
  `[1,2,{"timestamp":1700000000},[{"name":"/top"},${children}]]`;

export const FORMAT_ERRORS = ['ETRUNCATED', 'ECORRUPT', 'ENEWER', 'EFOREIGN', 'ELIMIT'];
