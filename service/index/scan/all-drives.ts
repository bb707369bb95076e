/** Windows' drives have no folder in common. This root stands above them, and lists each as a folder. */
import type { OpenRoot } from '../../../native/backends/open-root';
import type {
  BackendReader,
  Packed,
  ReadOptions,
  ReadRequest,
  RootHandle,
} from '../../../native/engine/backend';
import type { Listing } from '../../../shared/batch';
import { errorNumber } from '../../../shared/errors';
import { ALL_DRIVES, namesIn, pathFrom } from '../../../shared/paths';
import { folderListing } from './folder-listing';

/** Each drive's top, by its name below `ALL_DRIVES`. */
type Drives = ReadonlyMap<string, OpenRoot>;

function answer({ id }: ReadRequest, { batch, end }: Listing, error = 0): Packed {
  return {
    requestIds: Uint32Array.of(id),
    parents: Uint32Array.of(0),
    counts: Uint32Array.of(end),
    errors: Uint8Array.of(error),
    watched: Uint8Array.of(0),
    columns: batch,
  };
}

/** Hands each request to a reader of its drive. */
class DrivesReader implements BackendReader {
  private readonly readers = new Map<string, BackendReader>();
  private readonly answers: Packed[] = [];
  private isClosed = false;

  constructor(
    private readonly drives: Drives,
    private readonly options: ReadOptions,
    private readonly wake: () => void,
  ) {}

  submit(requests: readonly ReadRequest[]): void {
    const byDrive = new Map<BackendReader, ReadRequest[]>();
    for (const request of requests) {
      const [name = ''] = namesIn(request.path);
      const reader = this.readerOf(name);
      if (reader) {
        if (!byDrive.has(reader)) byDrive.set(reader, []);
        byDrive.get(reader)?.push({ ...request, path: pathFrom(name, request.path) });
      } else {
        this.answers.push(this.answerFor(request));
        this.wakeSoon();
      }
    }
    for (const [reader, own] of byDrive) reader.submit(own);
  }

  promote(requestId: number): void {
    for (const reader of this.readers.values()) reader.promote(requestId);
  }

  rest(durationMs: number): void {
    for (const reader of this.readers.values()) reader.rest?.(durationMs);
  }

  take(): Packed | undefined {
    if (this.answers.length === 0)
      this.answers.push(...[...this.readers.values()].flatMap((reader) => reader.take() ?? []));
    if (this.answers.length > 1) this.wakeSoon();
    return this.answers.shift();
  }

  findStalled(stallAfter: number, timeOutAfter: number): number[] {
    return [...this.readers.values()].flatMap((reader) => [
      ...reader.findStalled(stallAfter, timeOutAfter),
    ]);
  }

  close(): void {
    this.isClosed = true;
    for (const reader of this.readers.values()) reader.close();
  }

  private readerOf(name: string): BackendReader | undefined {
    const wake = (): void => {
      // A drive wakes only once for what it has, so that is taken even while other answers wait.
      const packed = this.readers.get(name)?.take();
      if (packed) this.answers.push(packed);
      this.wake();
    };
    const reader =
      this.readers.get(name) ?? this.drives.get(name)?.handle.createReader(this.options, wake);
    if (reader) this.readers.set(name, reader);
    return reader;
  }

  private answerFor(request: ReadRequest): Packed {
    if (request.path !== '') return answer(request, folderListing([]), errorNumber('ENOENT'));
    if (this.options.self) return answer(request, folderListing([{ name: '' }]));
    return answer(
      request,
      folderListing([...this.drives].map(([name, { self }]) => ({ name, self }))),
    );
  }

  private wakeSoon(): void {
    setImmediate(() => this.isClosed || this.wake());
  }
}

/** Takes over the drives, and closes them with its own handle. */
export function rootAboveDrives(drives: Drives): OpenRoot {
  const handle: RootHandle = {
    createReader: (options, wake) => new DrivesReader(drives, options, wake),
    close() {
      for (const drive of drives.values()) drive.handle.close();
    },
  };
  const [{ link }] = drives.values();
  return { path: ALL_DRIVES, descriptor: -1, handle, self: folderListing([{ name: '' }]), link };
}
