import { safeParse, summarize } from 'valibot';
import type { Channel, Client } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { type Method, requestSchemas } from '../../shared/requests';
import { connectRpc } from '../../shared/rpc';
import type { Session } from './session';

type Handler = (request: unknown, sourceId?: unknown) => unknown;

/** Puts a session on a channel, checking every request at this edge. */
export function connectSession(session: Session, channel: Channel, onGarbage?: () => void): void {
  function checked(method: Method): Handler {
    return (request, sourceId) => {
      // JSON has turned a missing request into null.
      const result = safeParse(requestSchemas[method], request ?? undefined, { abortEarly: true });
      const id = typeof sourceId === 'string' ? sourceId : undefined;
      if (result.success) return (session.handlers[method] as Handler)(result.output, id);

      const reason = summarize(result.issues).slice(0, 300);
      throw new DirscopeError('EINVAL', `Bad "${method}" request. ${reason}`);
    };
  }

  const methods = Object.keys(requestSchemas) as Method[];
  const service = Object.fromEntries(methods.map((method) => [method, checked(method)]));
  session.window = connectRpc<Client>(channel, service, {
    events: ['changed', 'notice', 'withdrawQuestion', 'download', 'settingsChanged'],
    onGarbage,
  });
}
