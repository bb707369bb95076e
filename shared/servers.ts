/**
 * A folder on a server is written `ssh://[user@]host[:port]/path`. That whole text is its absolute path
 * everywhere in the app, so it can never be taken for a local path. Nothing in it is escaped.
 */

const SERVER = /^ssh:\/\/[^/]*/i;

/** The `ssh://host` at the start of a path. Nothing for a local one. */
export function serverOf(path: string): string | undefined {
  return SERVER.exec(path)?.[0];
}

export function serverPartsOf(server: string): { user?: string; host: string; port?: string } {
  const [, user, inBrackets, host, port] =
    /^ssh:\/\/(?:(.*)@)?(?:\[(.*)\]|([^:]*))(?::(.*))?$/is.exec(server) ?? [];
  return { user, host: inBrackets ?? host ?? '', port };
}

export function hostOf(server: string): string {
  return serverPartsOf(server).host;
}

/** What ssh wants of the user. */
export interface Question {
  /** As `ssh://host`. */
  server: string;
  /** ssh's own words, over several lines. A server can choose them, so they are untrusted. */
  text: string;
  /** `confirm` is answered with "yes". A `notice` only asks for patience, or to touch a key. */
  kind: 'secret' | 'confirm' | 'notice';
}

/** Gives nothing if the user cancels. `withdrawn` is aborted when no answer is needed any more. */
export type Ask = (question: Question, withdrawn: AbortSignal) => Promise<string | undefined>;
