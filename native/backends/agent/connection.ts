/** Talks with a running agent, here or on a server. docs/agent.md has the protocol. */
import { READ_ERROR_COUNT } from '../../../shared/errors';
import { decodeName, encodeName, printable } from '../../../shared/names';
import type {
  BackendReader,
  FileTableOptions,
  ReadOptions,
  RootHandle,
} from '../../engine/backend';
import { parseMountInfo } from '../../engine/mounts';
import { type Connection, type Place, spaceFrom } from '../link/connection';
import { type Peer, PeerEnded } from '../link/peer';
import { AgentReader } from './reader';
import { caseTable, openReader, openTable } from './requests';
import {
  Decoder,
  encodeFrame,
  GREETING,
  LENGTH_BYTES,
  MAX_FRAME_BYTES,
  Nonsense,
  ReplyKind,
  RequestKind,
} from './wire';

function decodePlace(frame: Decoder): Place {
  const error = frame.number(READ_ERROR_COUNT - 1);
  const path = decodeName(frame.text());
  const [capacity, unused, available] = [0, 0, 0].map(() => frame.number(2 ** 64));
  const mounts = parseMountInfo(Buffer.from(frame.text()).toString('latin1'));

  const isAbsolute = /^(?:\/|[a-z]:\\|\\\\)/i.test(path) && !path.includes('\0');
  if (!error && !isAbsolute) throw new Nonsense('a path is not absolute');
  return { error, path, space: spaceFrom(capacity, unused, available), mounts };
}

export class AgentConnection implements Connection {
  private readonly readers = new Map<number, AgentReader>();
  private readonly placesAwaited = new Map<
    number,
    { resolve(place: Place): void; reject(end: PeerEnded): void }
  >();
  private readonly tableIds = new WeakMap<RootHandle, number>();
  private lastId = 0;
  /** That of the frame which is arriving, once its own bytes have come. */
  private frameLength: number | undefined;
  private end: PeerEnded | undefined;

  /** Requests may be made at once. Their answers are read from `listen` on. */
  constructor(readonly peer: Peer) {
    peer.write(caseTable());
    void peer.ended.then((end) => {
      this.end = end;
      for (const { reject } of this.placesAwaited.values()) reject(end);
      for (const reader of this.readers.values()) reader.disconnect();
    });
  }

  /** Waits for the greeting of a program that is the agent, or becomes it. An abort ends the program. */
  static greet(peer: Peer, signal?: AbortSignal): Promise<AgentConnection> {
    return peer.closingOnFailure(signal, async () => {
      const greeting = await peer.nextAnswer();
      return new AgentConnection(peer).listen(greeting);
    });
  }

  /** Takes the answer that the peer has just given. */
  listen(greeting: string): this {
    if (greeting !== GREETING)
      throw new PeerEnded(
        `its agent is not that of this release, and said "${printable(greeting.slice(0, 80))}"`,
      );

    this.peer.onData = () => this.receive();
    this.receive();
    return this;
  }

  createReader(rootPath: string, options: ReadOptions, wake: () => void): BackendReader {
    const id = ++this.lastId;
    const tableId = (options.fileTable && this.tableIds.get(options.fileTable)) ?? 0;
    const reader = new AgentReader(id, this.peer, options, {
      wake,
      onClose: () => this.readers.delete(id),
    });

    this.readers.set(id, reader);
    if (this.end) reader.disconnect();
    else this.peer.write(openReader(id, rootPath, tableId, options));
    return reader;
  }

  createFileTable(path: string, tableOptions: FileTableOptions): RootHandle {
    const id = ++this.lastId;
    const table: RootHandle = {
      createReader: (options, wake) =>
        this.createReader('', { ...options, fileTable: table }, wake),
      close: () => {
        if (this.tableIds.delete(table)) this.peer.write(encodeFrame([RequestKind.CloseTable, id]));
      },
    };
    this.tableIds.set(table, id);
    this.peer.write(openTable(id, path, tableOptions));
    return table;
  }

  placeOf(path: string): Promise<Place> {
    const id = ++this.lastId;
    this.peer.write(encodeFrame([RequestKind.Place, id, encodeName(path)]));
    return new Promise((resolve, reject) =>
      this.end ? reject(this.end) : this.placesAwaited.set(id, { resolve, reject }),
    );
  }

  private receive(): void {
    for (const reader of this.readers.values()) reader.silentTicks = 0;

    try {
      for (let frame = this.nextFrame(); frame; frame = this.nextFrame()) this.dispatch(frame);
    } catch (error) {
      // A frame that is too large for this machine's memory gives a RangeError.
      if (!(error instanceof Nonsense || error instanceof RangeError)) throw error;
      this.peer.onData = () => {};
      this.peer.close(new PeerEnded(`its agent has sent nonsense (${error.message})`));
    }
  }

  private nextFrame(): Decoder | undefined {
    const { peer } = this;
    if (peer.available >= LENGTH_BYTES) this.frameLength ??= peer.take(LENGTH_BYTES).readUInt32LE();

    const length = this.frameLength;
    if (length !== undefined && length > MAX_FRAME_BYTES) throw new Nonsense('a frame is too long');
    if (length === undefined || peer.available < length) return undefined;

    this.frameLength = undefined;
    return new Decoder(peer.take(length));
  }

  /** A frame for a reader that has been closed was under way at the time, and is dropped. */
  private dispatch(frame: Decoder): void {
    const kind = frame.number(ReplyKind.Place);
    const id = frame.number(this.lastId);

    if (kind === ReplyKind.Reads) this.readers.get(id)?.receiveReads(frame);
    else if (kind === ReplyKind.Stalled) this.readers.get(id)?.receiveStalled(frame);
    else {
      this.placesAwaited.get(id)?.resolve(decodePlace(frame));
      this.placesAwaited.delete(id);
    }
  }
}
