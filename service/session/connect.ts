import { safeParse, summarize } from 'valibot';
import type { Channel, Client } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { type Method, requestSchemas } from '../../shared/requests';
import { connectRpc } from '../../shared/rpc';
import type { Session } from './session';

/** Puts a session on a channel, checking every request at this edge. */
export function connectSession(session: Session, channel: Channel, onGarbage?: () => void): void {
  function checked(method: Method): (request: unknown) => unknown {
    return (request) => {
      // JSON has turned a missing request into null.
      const result = safeParse(requestSchemas[method], request ?? undefined, { abortEarly: true });
      if (result.success)
        return (session.handlers[method] as (request: unknown) => unknown)(result.output);

      const reason = summarize(result.issues).slice(0, 300);
      throw new DirscopeError('EINVAL', `Bad "${method}" request. ${reason}`);
    };
  }

  const methods = Object.keys(requestSchemas) as Method[];
  const service = Object.fromEntries(methods.map((method) => [method, checked(method)]));
  session.window = connectRpc<Client>(channel, service, {
    events: ['changed', 'notice', 'download'],
    onGarbage,
  });
}
