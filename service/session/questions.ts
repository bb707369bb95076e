/** Puts ssh's questions to the window. */
import { randomUUID } from 'node:crypto';
import type { Client } from '../../shared/contract';
import type { Ask } from '../../shared/servers';

export function askThrough(client: Client): Ask {
  return async (question, withdrawn) => {
    const id = randomUUID();
    withdrawn.addEventListener('abort', () => client.withdrawQuestion(id));
    // JSON has turned a missing answer into null.
    const answer: unknown = await client.ask({ ...question, id });
    return typeof answer === 'string' ? answer : undefined;
  };
}
