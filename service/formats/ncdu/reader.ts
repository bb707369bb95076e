/** ncdu's JSON export: `[1, minor, {…}, folder]`, where a folder is `[info, child, …]`. */

import { knownTime } from '../../../shared/format';
import { decodeName } from '../../../shared/names';
import { inSlices, OBJECT_WORK, type Steps } from '../../jobs/steps';
import { TimeSlicer } from '../../jobs/time-slicer';
import type { ByteStream } from '../byte-stream';
import { corrupt, FormatError, foreign, truncated } from '../format-error';
import { checkLimit, LIMITS } from '../limits';
import { claimMemory } from '../memory';
import type { StoredScan } from '../stored';
import { type ParsedEntry, TreeAssembler } from '../tree-assembler';
import { asUtf8 } from './as-utf8';
import { type NcduEntry, readEntry } from './entry';
import { leavesFirstLinksUnmarked, markFirstLinks } from './gdu-links';
import { ListedTotals } from './gdu-totals';
import { JsonBytes, NEED_MORE, numberOf } from './json-bytes';

const ENTRIES_PER_STEP = 256;

interface UnfinishedFolder {
  self: NcduEntry;
  listed: ListedTotals;
}

/**
 * An incremental parser. Each step reads all its tokens before it changes any state, so that it can
 * be retried when more bytes have arrived.
 */
class NcduParser {
  private readonly json = new JsonBytes();
  private readonly assembler = new TreeAssembler();
  private readonly stack: UnfinishedFolder[] = [];
  private readonly devices = new Map<string, number>();
  private root: ParsedEntry | undefined;
  private takenAt: number | null = null;
  private isFromGdu = false;
  private programVersion = '';
  private entries = 0;
  private step: () => void = this.readMajorVersion;

  *add(chunk: Buffer): Steps {
    const { json } = this;
    json.append(chunk);

    for (let hasMore = true; hasMore; ) {
      hasMore = this.readSome();
      checkLimit('entries', this.entries);
      yield ENTRIES_PER_STEP * OBJECT_WORK;
      yield* this.assembler.mergeHugeFolders();
    }
    checkLimit('entryBytes', json.unread);
    checkLimit('unpackedBytes', json.dropped);
  }

  *finish(): Steps<StoredScan> {
    if (this.step === this.readMajorVersion) throw foreign();
    if (this.step !== this.readNothing || !this.root) throw truncated();

    const path = decodeName(this.root.name.view());
    if (path === '' || path.includes('\0')) throw corrupt('its root has no path');
    this.assembler.pack();
    if (this.isFromGdu && leavesFirstLinksUnmarked(this.programVersion))
      markFirstLinks(this.assembler.batches);
    const tree = yield* this.assembler.finish(path.replace(/(?<=[^/])\/+$/, ''), this.root);
    return { tree, stored: { format: 'ncdu', takenAt: this.takenAt } };
  }

  /** False once the bytes have run out. */
  private readSome(): boolean {
    const { json } = this;
    let start = json.position;
    try {
      for (let count = 0; count < ENTRIES_PER_STEP; count++, start = json.position) this.step();
      return true;
    } catch (thrown) {
      if (thrown !== NEED_MORE) throw thrown;
      json.position = start;
      return false;
    }
  }

  private readMajorVersion(): void {
    const { json } = this;
    const number = (): number => {
      if (!/\d/.test(json.peek())) throw foreign();
      return numberOf(json.value()) ?? 0;
    };

    if (!json.accept('[')) throw foreign();
    const major = number();
    if (!json.accept(',') || number() < 0 || !json.accept(',') || json.peek() !== '{')
      throw foreign();
    if (major !== 1) {
      throw new FormatError(
        'ENEWER',
        `it is in version ${major} of ncdu's format, and only 1 is known`,
      );
    }
    this.step = this.readRoot;
  }

  private readRoot(): void {
    const { json } = this;
    json.object((key, value) => {
      if (key === 'progname') this.isFromGdu = String(value) === 'gdu';
      if (key === 'progver') this.programVersion = String(value);
      const seconds = key === 'timestamp' ? numberOf(value) : undefined;
      if (seconds !== undefined) this.takenAt = knownTime(seconds * 1000);
    });
    json.expect(',');
    json.expect('[');

    const self = readEntry(json, true);
    checkLimit('pathBytes', self.name.length);
    self.device = this.deviceOf(self);
    this.enter(self);
    this.step = this.readChild;
  }

  private readChild(): void {
    const { json } = this;
    if (json.accept(']')) {
      this.leave();
      return;
    }

    json.expect(',');
    const isFolder = json.accept('[');
    const entry = readEntry(json, isFolder);
    this.entries++;
    if (entry.name.length > LIMITS.nameBytes) checkLimit('nameBytes', entry.name.length);

    entry.device = this.deviceOf(entry);
    this.stack[this.stack.length - 1].listed.add(entry);
    if (isFolder) this.enter(entry);
    else this.assembler.add(entry);
  }

  private readEnd(): void {
    // Later minor versions may add to the outer list.
    while (this.json.accept(',')) this.json.value();
    this.json.expect(']');
    this.step = this.readNothing;
  }

  private readNothing(): void {
    this.json.peek();
    throw this.json.fault('the end');
  }

  private enter(self: NcduEntry): void {
    checkLimit('levels', this.stack.length);
    this.stack.push({ self, listed: new ListedTotals() });
    this.assembler.enter();
  }

  private leave(): void {
    const { self, listed } = this.stack.pop() as UnfinishedFolder;
    const statesTotals = this.isFromGdu || self.items !== undefined;
    const unlisted = statesTotals && listed.takeUnlisted(self);
    if (unlisted) this.assembler.add(unlisted);

    const folder: ParsedEntry = self;
    folder.record = this.assembler.leave(self.error ?? 0);
    folder.error = 0;
    if (this.stack.length > 0) {
      this.assembler.add(folder);
      return;
    }

    this.root = folder;
    this.step = this.readEnd;
  }

  /** Maps 64-bit device numbers to small ones, since they only have to be distinct. */
  private deviceOf({ dev }: NcduEntry): number {
    if (dev === undefined) return this.stack.at(-1)?.self.device ?? 0;
    if (!this.devices.has(dev)) {
      checkLimit('devices', this.devices.size + 1);
      claimMemory(dev.length);
      this.devices.set(dev, this.devices.size + 1);
    }
    return this.devices.get(dev) ?? 0;
  }
}

/** Parses an export. Names may be UTF-8, or any other bytes. */
export async function readNcdu(input: ByteStream, signal?: AbortSignal): Promise<StoredScan> {
  const [parser, slicer] = [new NcduParser(), new TimeSlicer(signal)];
  for await (const chunk of asUtf8(input)) {
    signal?.throwIfAborted();
    await inSlices(parser.add(chunk), slicer);
  }
  return inSlices(parser.finish(), slicer);
}
