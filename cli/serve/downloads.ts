import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Destination } from '../../service/formats/output/export-job';
import type { Chunks } from '../../service/formats/output/write-file';
import { DirscopeError } from '../../shared/errors';

const REQUEST_TIMEOUT_MS = 60_000;

/** Exports that wait for the browser to fetch them. Each address works once. */
export class Downloads {
  private readonly waiting = new Map<string, (response: ServerResponse) => void>();

  /** `announce` sends the browser to the address, once there is something to write. */
  destination(name: string, announce: (address: string) => void): Destination {
    const write = async (chunks: Chunks, signal: AbortSignal): Promise<void> => {
      const response = await this.waitForRequest(announce, signal);
      response.writeHead(200, {
        'Content-Type': name.endsWith('.csv')
          ? 'text/csv; charset=utf-8'
          : 'application/octet-stream',
        'Content-Disposition': `attachment; filename*=UTF-8''${encodeURIComponent(name)}`,
      });

      // On failure this breaks the connection, so the browser keeps no partial file.
      await pipeline(chunks, response, { signal }).catch(() => {
        throw new DirscopeError('EPIPE', 'The download was broken off.');
      });
    };
    return { label: name, write };
  }

  /** False if nothing waits at this route. */
  deliver(route: string, response: ServerResponse): boolean {
    const take = this.waiting.get(route);
    take?.(response);
    return take !== undefined;
  }

  private waitForRequest(
    announce: (address: string) => void,
    signal: AbortSignal,
  ): Promise<ServerResponse> {
    const route = `/download/${randomUUID()}`;
    let timer: NodeJS.Timeout;

    return new Promise<ServerResponse>((resolve, reject) => {
      const giveUp = (): void =>
        reject(new DirscopeError('ETIMEDOUT', 'The browser did not start the download.'));
      timer = setTimeout(giveUp, REQUEST_TIMEOUT_MS);
      signal.addEventListener('abort', giveUp);
      this.waiting.set(route, resolve);
      announce(`.${route}`);
    }).finally(() => {
      clearTimeout(timer);
      this.waiting.delete(route);
    });
  }
}
