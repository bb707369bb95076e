import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port, because an SSH tunnel may use another one on the user's side. */
const LOOPBACK_HOST = /^(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i;

export type GuardResult = { route: string } | { refusal: string };

/**
 * Checks the host, origin and token of every request. The token is the first part of each path, and
 * not a cookie, which browsers would also send to whatever else listens on localhost.
 */
export class RequestGuard {
  readonly token = randomBytes(24).toString('hex');

  /** Gives the rest of the path after the token, or the reason to refuse. */
  check({ url = '', headers: { host = '', origin } }: IncomingMessage): GuardResult {
    // A foreign Host is how DNS rebinding looks.
    if (!LOOPBACK_HOST.test(host)) return { refusal: 'This server answers only to localhost.' };
    if (origin !== undefined && origin !== `http://${host}`) {
      return { refusal: 'Pages from other origins are refused.' };
    }

    const prefix = Buffer.from(`/${this.token}/`);
    const given = Buffer.from(url).subarray(0, prefix.length);
    if (given.length !== prefix.length || !timingSafeEqual(given, prefix)) {
      return { refusal: 'The token is missing or wrong. Use the whole URL that dirscope printed.' };
    }
    return { route: url.slice(prefix.length - 1) };
  }
}
