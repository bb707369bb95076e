import { DirscopeError } from '../../../shared/errors';
import type { FileTableOptions, RootHandle } from '../../engine/backend';
import { DEFAULT_STALL_TIMEOUT_MS } from '../../engine/reader';
import type { Connection, Place } from './connection';

/** It rejects with words for the user. */
export type Connect = (signal?: AbortSignal) => Promise<Connection>;

/**
 * A connection that can be made again after it has dropped. Roots share it, so that going up a folder
 * or changing an exclusion asks for no password. It closes with the last of them.
 */
export class Link {
  /** Why it has dropped, in words that can follow a colon. */
  problem: string | undefined;
  /** Each is called when `problem` changes. */
  readonly listeners = new Set<() => void>();

  private users = 0;
  private reconnecting: Promise<void> | undefined;

  private constructor(
    /** The `ssh://host` of its server. Absent for an administrator of this machine. */
    readonly server: string | undefined,
    private readonly connect: Connect,
    private connection: Connection,
  ) {
    this.adopt(connection);
  }

  /** The caller must take a root from it and close that, or it stays open. */
  static async open(
    server: string | undefined,
    connect: Connect,
    signal?: AbortSignal,
  ): Promise<Link> {
    return new Link(server, connect, await connect(signal));
  }

  get limits(): string | undefined {
    return this.connection.limits;
  }

  get isCoarse(): boolean {
    return this.connection.isCoarse ?? false;
  }

  /** The link stays open until this is closed. Each of its readers opens the folder anew, so none is kept from being unmounted. */
  rootAt(path: string): RootHandle {
    let isOpen = true;
    this.users++;
    return {
      createReader: (options, wake) => this.connection.createReader(path, options, wake),
      close: () => {
        if (isOpen && --this.users === 0) this.connection.peer.close();
        isOpen = false;
      },
    };
  }

  createFileTable(path: string, options: FileTableOptions): RootHandle | undefined {
    return this.connection.createFileTable?.(path, options);
  }

  async placeOf(path: string, timeoutMs = DEFAULT_STALL_TIMEOUT_MS): Promise<Place> {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new DirscopeError('ETIMEDOUT', 'not responding')), timeoutMs);
    });
    return Promise.race([this.connection.placeOf(path), timeUp]).finally(() => clearTimeout(timer));
  }

  /** Does nothing unless it has dropped. Readers from before stay disconnected. */
  async reconnect(signal?: AbortSignal): Promise<void> {
    if (!this.problem) return;

    this.reconnecting ??= this.connect(signal)
      .then((connection) => (this.users > 0 ? this.adopt(connection) : connection.peer.close()))
      .finally(() => {
        this.reconnecting = undefined;
      });
    return this.reconnecting;
  }

  private adopt(connection: Connection): void {
    this.connection = connection;
    this.setProblem(undefined);
    connection.peer.unref();
    void connection.peer.ended.then(({ message }) => this.users > 0 && this.setProblem(message));
  }

  private setProblem(problem: string | undefined): void {
    this.problem = problem;
    for (const listener of this.listeners) listener();
  }
}
