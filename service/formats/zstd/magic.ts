const FRAME_MAGIC = 0xfd2f_b528;
/** The magic number of a skippable frame, which holds metadata. pzstd writes those. Its last four bits may be anything. */
const SKIPPABLE_MAGIC = 0x184d_2a50;

export const isSkippable = (magic: number): boolean => magic >>> 4 === SKIPPABLE_MAGIC >>> 4;

export function isZstd(head: Buffer): boolean {
  if (head.length < 4) return false;
  return head.readUInt32LE() === FRAME_MAGIC || isSkippable(head.readUInt32LE());
}
