import type { BackendReader, Packed, ReadOptions, ReadRequest } from '../../engine/backend';
import { type Peer, PeerEnded } from '../link/peer';
import { failedRead, packReads } from '../node/reader';
import { checkReads } from './check-reads';
import { decodeReads } from './decode-reads';
import { submit } from './requests';
import { type Decoder, encodeFrame, RequestKind } from './wire';

/** A slow link must not be taken for a dead one, however soon the caller times a read out. */
const MIN_SILENT_TICKS = 80;

/** The app's side of one reader in the agent. */
export class AgentReader implements BackendReader {
  /** The connection sets it back whenever anything arrives. */
  silentTicks = 0;

  private readonly pending = new Map<number, ReadRequest>();
  private finished: Packed[] = [];
  private stalled: number[] = [];
  private state: 'open' | 'disconnected' | 'closed' = 'open';

  constructor(
    private readonly id: number,
    private readonly peer: Peer,
    private readonly options: ReadOptions,
    private readonly events: { wake(): void; onClose(): void },
  ) {}

  submit(requests: readonly ReadRequest[]): void {
    for (const request of requests) this.pending.set(request.id, request);
    if (this.state === 'disconnected') this.failPending();
    else this.peer.write(submit(this.id, requests));
  }

  promote(requestId: number): void {
    this.peer.write(encodeFrame([RequestKind.Promote, this.id, requestId]));
  }

  /** One frame at a time, so that a click is answered in between. */
  take(): Packed | undefined {
    if (this.finished.length > 1) setImmediate(this.events.wake);
    return this.finished.shift();
  }

  /** The agent's answer comes later, so this returns that to the call before. */
  findStalled(stallAfter: number, timeOutAfter: number): number[] {
    this.peer.write(encodeFrame([RequestKind.Tick, this.id, stallAfter, timeOutAfter]));
    if (++this.silentTicks > Math.max(timeOutAfter, MIN_SILENT_TICKS))
      this.peer.close(new PeerEnded('it has stopped responding'));
    return this.silentTicks > stallAfter ? [...this.pending.keys()] : this.stalled;
  }

  close(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.finished = [];
    this.peer.write(encodeFrame([RequestKind.CloseReader, this.id]));
    this.events.onClose();
  }

  receiveReads(frame: Decoder): void {
    const packed = decodeReads(frame, this.options.created);
    checkReads(packed, this.pending, this.options);
    this.handOver(packed);
  }

  receiveStalled(frame: Decoder): void {
    const ids = Array.from({ length: frame.number(frame.remaining) }, () => frame.number());
    this.stalled = ids.filter((id) => this.pending.has(id));
  }

  disconnect(): void {
    if (this.state !== 'open') return;
    this.state = 'disconnected';
    this.failPending();
  }

  private failPending(): void {
    const reads = Array.from(this.pending.keys(), (id) => failedRead(id, 'ENOTCONN'));
    this.pending.clear();
    if (reads.length > 0) this.handOver(packReads(reads, this.options));
  }

  private handOver(packed: Packed): void {
    if (this.finished.push(packed) === 1) setImmediate(this.events.wake);
  }
}
