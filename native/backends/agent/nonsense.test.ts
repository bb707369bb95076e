/** Whatever an agent sends, the app gets either a sound tree or a clear error. */
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Scan } from '../../../service/index/scan/scan';
import { ROOT } from '../../../service/index/tree/ids';
import { entriesBelow } from '../../../service/index/tree/traverse';
import { problemsIn } from '../../../service/query/problems';
import { isPathBelowRoot } from '../../../shared/paths';
import { hardLinkTo, makeTree, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import type { Packed } from '../../engine/backend';
import { DEFAULT_READ_OPTIONS } from '../../engine/reader';
import { findProgram } from '../addon/files';
import { Link } from '../link/link';
import { openLinkedRoot } from '../link/open-root';
import { Peer } from '../link/peer';
import { openRootHandle } from '../open-root';
import { checkReads } from './check-reads';
import { AgentConnection } from './connection';
import { decodeReads } from './decode-reads';
import { Decoder, Nonsense } from './wire';

const RULES = { exclude: [], crossMounts: false };
const TREE = {
  a: { b: { c: 1, cc: 5000 }, d: {} },
  e: { f: symlinkTo('x') },
  one: 3,
  two: hardLinkTo('one'),
};
const REQUEST = { id: 1, path: '', device: 0, readsAhead: true, withSelf: true };

const startAgent = () => new Peer({ program: findProgram('dirscope-agent'), args: [] });

/** The real agent's one frame for a whole small tree, after its kind and its reader's id. */
async function realFrame(root: string): Promise<Uint8Array> {
  const peer = startAgent();
  onTestFinished(() => peer.close());
  const connection = await AgentConnection.greet(peer);

  const take = peer.take.bind(peer);
  let frame: Buffer;
  peer.take = (count) => (frame = take(count));
  await new Promise<void>((wake) =>
    connection.createReader(root, DEFAULT_READ_OPTIONS, wake).submit([REQUEST]),
  );
  return frame.subarray(2);
}

describe.runIf(isLinux)('an agent', () => {
  test('that changes any bytes of its answer gives a sound tree, or is caught', async () => {
    const root = makeTree(TREE);
    const [frame, opened] = [await realFrame(root), await openRootHandle(root)];
    opened.handle.close();
    const change = fc.tuple(fc.nat(frame.length - 1), fc.nat(1), fc.uint8Array({ maxLength: 2 }));
    let accepted = 0;

    const property = fc.asyncProperty(
      fc.array(change, { minLength: 1, maxLength: 3 }),
      async (changes) => {
        const bytes = [...frame];
        for (const [at, count, added] of changes) bytes.splice(at, count, ...added);

        let packed: Packed;
        try {
          packed = decodeReads(new Decoder(Uint8Array.from(bytes)), false);
          checkReads(packed, new Map([[1, REQUEST]]), DEFAULT_READ_OPTIONS);
        } catch (error) {
          return error instanceof Nonsense;
        }

        // The root gets this answer, and no other read gets any.
        accepted++;
        const answers = [packed];
        const createReader = (_, wake) => ({
          submit: () => queueMicrotask(wake),
          take: () => answers.pop(),
          close() {},
        });
        const scan = new Scan({ ...opened, handle: { createReader, close() {} } }, RULES);
        scan.start();
        await new Promise(setImmediate);
        scan.expire();
        await scan.whenIdle();

        problemsIn(scan.tree);
        for (const { path, size } of entriesBelow(scan.tree, ROOT, {})) {
          expect([isPathBelowRoot(path), size >= 0]).toEqual([true, true]);
        }
        scan.close();
      },
    );
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 4000),
    });
    expect(accepted).toBeGreaterThan(50);
  });

  test.each([
    ['another release', 'DIRSCOPE AGENT 0\\n', /not that of this release/],
    [
      'a frame without end',
      'DIRSCOPE AGENT 1\\n\\377\\377\\377\\377',
      /nonsense \(a frame is too long\)/,
    ],
    [
      'an unknown frame',
      'DIRSCOPE AGENT 1\\n\\2\\0\\0\\0\\11\\1',
      /nonsense \(a number is out of range\)/,
    ],
  ])('that sends %s gets an error that says so', async (_, output, message) => {
    const connect = () =>
      AgentConnection.greet(
        new Peer({ program: 'sh', args: ['-c', `printf '${output}'; exec cat >/dev/null`] }),
      );
    await expect(
      Link.open(undefined, connect).then((link) => openLinkedRoot(link, '/')),
    ).rejects.toThrow(message);
  });

  test('that is sent nonsense ends, and says so', async () => {
    const peer = startAgent();
    peer.write(Buffer.from([2, 0, 0, 0, 5, 9]));
    expect(await peer.ended).toMatchObject({
      status: 1,
      message: expect.stringContaining('has stopped'),
    });
  });

  test('gives a huge folder, large sizes and odd times as the addon does', async () => {
    const root = makeTree({ sparse: 0, old: 0, huge: {} });
    fs.truncateSync(join(root, 'sparse'), 2 ** 42 + 1);
    fs.utimesSync(join(root, 'old'), 0, new Date('1955-11-05'));
    fs.writeFileSync(join(root, 'huge/0'), '');
    for (let number = 1; number <= 50_000; number++)
      fs.linkSync(join(root, 'huge/0'), join(root, `huge/${number}`));

    const link = await Link.open(undefined, () => AgentConnection.greet(startAgent()));
    const [byAgent, byAddon] = await Promise.all(
      [await openLinkedRoot(link, root), await openRootHandle(root)].map(async (opened) => {
        const scan = new Scan(opened, RULES);
        scan.start();
        await scan.whenIdle();
        scan.close();
        return JSON.stringify([...entriesBelow(scan.tree, ROOT, {})]);
      }),
    );
    expect(byAgent === byAddon).toBe(true);
  });
});
