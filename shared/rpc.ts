import { type BirpcReturn, createBirpc } from 'birpc';
import type { Channel } from './contract';
import { codeOf, messageOf } from './errors';

export type Peer<Remote extends object> = BirpcReturn<Remote, object>;

function flattenErrors(_key: string, value: unknown): unknown {
  return value instanceof Error ? { code: codeOf(value), message: messageOf(value) } : value;
}

function parse(message: string): object {
  const parsed: unknown = JSON.parse(message);
  if (typeof parsed !== 'object' || parsed === null) throw new TypeError('Not a message.');
  return parsed;
}

export interface RpcOptions<Remote> {
  /** The other side's functions that get no reply. */
  events?: (keyof Remote)[];
  /** Called when the other side sends something that is not a message. */
  onGarbage?: () => void;
}

/** Offers `local` on a channel, and returns the other side. A failure arrives as a `Cause`. */
export function connectRpc<Remote extends object>(
  channel: Channel,
  local: object,
  { events, onGarbage }: RpcOptions<Remote> = {},
): Peer<Remote> {
  const offered = new Map(Object.entries(local));

  return createBirpc<Remote, object>(local, {
    post: (message: string) => channel.send(message),
    on: (receive) =>
      channel.onMessage((message) => {
        Promise.resolve(receive(message)).catch(() => onGarbage?.());
      }),
    // The replacer is slow, and only a failed reply needs it.
    serialize: (message: object) =>
      JSON.stringify(message, 'e' in message ? flattenErrors : undefined),
    deserialize: parse,
    // Not `local[name]`, which would also offer everything on Object.prototype.
    resolver: (name) => offered.get(name),
    eventNames: events,
    timeout: -1,
  });
}
