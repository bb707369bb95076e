/**
 * The agent as the backend for all reading, chosen with DIRSCOPE_BACKEND=agent. It is how the tests that
 * every backend must pass reach the agent. Watching and changing files stay with node:fs.
 */
import { DirscopeError } from '../../../shared/errors';
import type { Backend, BackendRoot } from '../../engine/backend';
import { forFs, fs } from '../../engine/fs';
import { HAS_DESCRIPTOR_PATHS, TRAVERSE_FLAGS } from '../../engine/open-below';
import { findProgram } from '../addon/files';
import { Peer } from '../link/peer';
import { nodeBackend } from '../node/backend';
import { realPathSync } from '../node/real-path';
import { AgentConnection } from './connection';

export function agentBackend(): Backend {
  const program = findProgram('dirscope-agent');
  if (!program) throw new DirscopeError('ENOENT', 'The agent has not been built.');

  const peer = new Peer({ program, args: [] });
  peer.unref();
  const connection = new AgentConnection(peer);
  peer
    .nextAnswer()
    .then((greeting) => connection.listen(greeting))
    .catch(() => peer.close());

  function createRoot(path: string): BackendRoot {
    // The library opens files below a root itself, from this descriptor.
    let descriptor = -1;
    return {
      createReader: (options, wake) => connection.createReader(path, options, wake),
      // Another process cannot be waited for on this thread.
      readSync: (options) => nodeBackend.createRoot(path).readSync(options),
      location() {
        const real = realPathSync(path);
        if (HAS_DESCRIPTOR_PATHS && descriptor < 0)
          descriptor = fs.openSync(forFs(real), TRAVERSE_FLAGS);
        return { path: real, descriptor };
      },
      close() {
        if (descriptor >= 0) fs.closeSync(descriptor);
        descriptor = -1;
      },
    };
  }
  return { ...nodeBackend, name: 'agent', createRoot };
}
