import { decodeName, encodeName } from '../shared/names';

export interface ReadRequest {
  ticket: number;
  /** Relative to the root: see shared/paths.ts. */
  path: string;
  device: number;
}

/** Reads to be made, packed as the addon takes them. A walk fills it without making a string. */
export class Requests {
  readonly tickets: number[] = [];
  readonly devices: number[] = [];

  private bytes = new Uint8Array(0);
  private used = 0;

  static of({ ticket, path, device }: ReadRequest): Requests {
    const requests = new Requests();
    const bytes = encodeName(path);
    requests.add(ticket, device, bytes, bytes.length);
    return requests;
  }

  get length(): number {
    return this.tickets.length;
  }

  /** Joined, with a NUL after each. */
  get paths(): Uint8Array {
    return this.bytes.subarray(0, this.used);
  }

  /** Copies the first `length` bytes of `path`. */
  add(ticket: number, device: number, path: Uint8Array, length: number): void {
    if (this.used + length >= this.bytes.length) this.grow((this.used + length + 1) * 2);

    const { bytes, used } = this;
    for (let at = 0; at < length; at++) bytes[used + at] = path[at];
    bytes[used + length] = 0;
    this.used += length + 1;
    this.tickets.push(ticket);
    this.devices.push(device);
  }

  /** Keeps its memory for the next reads. */
  clear(): void {
    this.tickets.length = 0;
    this.devices.length = 0;
    this.used = 0;
  }

  unpack(): ReadRequest[] {
    const paths = decodeName(this.paths).split('\0');
    return this.tickets.map((ticket, at) => ({
      ticket,
      path: paths[at],
      device: this.devices[at],
    }));
  }

  private grow(capacity: number): void {
    const larger = new Uint8Array(capacity);
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
