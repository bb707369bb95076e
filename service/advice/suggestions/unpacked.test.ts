/** Archives that real tools have made, beside folders that do or do not hold their files. */
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { suggestionsIn } from '../../../test/homes';
import { makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { gzippedTarMembers, tarMembers, zipMembers } from './archive-members';

const LONG = `${'long '.repeat(18)}folder/${'long '.repeat(16)}é.txt`;
const ZIP = 'python3 -m zipfile -c';

function packed(script: string): string {
  const root = makeTree();
  const fill = `mkdir -p "trip/${LONG.split('/')[0]}" trip/empty; echo hi > "trip/${LONG}"; ln -s a.jpg trip/link`;
  shell(root, `${fill}; head -c 300000 /dev/urandom > trip/a.jpg; ${script}`);
  return root;
}

describe.runIf(isLinux)('an archive beside its folder', () => {
  test.each([
    `rm trip/link; ${ZIP} trip.zip trip`,
    `rm trip/link; cd trip; ${ZIP} ../trip.zip *`,
    'tar -cf trip.tar trip',
    'tar --format=ustar -cf trip.tar trip',
    'tar --format=posix -czf trip.tgz -C trip .',
    'tar -czf trip.tar.gz trip; mkdir outer; mv trip outer; mv outer trip',
  ])('is offered until a file changes there, after: %s', async (script) => {
    const root = packed(script);
    const { entries } = await suggestionsIn(root);
    expect(entries).toMatchObject([
      { rule: 'unpacked-archive', why: expect.stringContaining('Every file') },
    ]);
    expect(entries[0].caution).toBeUndefined();

    shell(root, 'find trip -name "*.txt" -exec truncate -s 1 {} +');
    expect((await suggestionsIn(root)).entries).toEqual([]);
  });

  test('that cannot be listed has a caution, and needs a folder that is large enough', async () => {
    const root = packed('tar -cJf trip.tar.xz trip');
    expect((await suggestionsIn(root)).entries[0].caution).toContain('not looked into');

    shell(root, 'rm trip/a.jpg');
    expect((await suggestionsIn(root)).entries).toEqual([]);
  });

  test.each(['zip', 'tar', 'tgz'])('is not offered if it is no %s at all', async (ending) => {
    expect((await suggestionsIn(packed(`yes | head -c 200000 > trip.${ending}`))).entries).toEqual(
      [],
    );
  });

  test.each([
    [`${ZIP} a trip`, zipMembers],
    ['tar -cf a trip', tarMembers],
    ['tar -czf a trip', gzippedTarMembers],
  ])(
    'is never listed as whole when it is cut short, or read in part (%s)',
    async (script, read) => {
      const path = join(packed(`rm trip/link; ${script}`), 'a');
      const bytes = fs.readFileSync(path);
      async function countOf(length: number, maxBytes: number) {
        fs.writeFileSync(path, bytes.subarray(0, length));
        const file = await fs.promises.open(path);
        const members = await read(file, maxBytes)
          .catch(() => undefined)
          .finally(() => file.close());
        return members?.isComplete ? members.files.length : 'not whole';
      }

      expect([await countOf(bytes.length, 1e9), await countOf(bytes.length, 100)]).toEqual([
        2,
        'not whole',
      ]);
      const property = fc.asyncProperty(fc.nat(300_000), async (length) => {
        expect(await countOf(length, 1e9)).toBe('not whole');
      });
      await fc.assert(property, { seed: 1, numRuns: 15 });
    },
  );
});
