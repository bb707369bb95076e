import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Type } from '../../shared/batch';
import { encodeName } from '../../shared/names';
import { inTreeOrder, orderKey } from '../../shared/order';
import { byTreeOrder } from './name-order';

test('bytes sort as their order keys do', () => {
  const unit = fc.constantFrom(...'00019aAzZ_ .:\t\x7fÉéİ😀', '\udcff', '7'.repeat(254));
  const entries = fc.array(fc.tuple(fc.string({ unit, maxLength: 5 }), fc.boolean()), {
    size: 'medium',
  });

  fc.assert(
    fc.property(entries, (all) => {
      const named = ([name, isFolder]) => ({
        name: encodeName(name),
        type: isFolder ? Type.Directory : Type.File,
      });
      const expected = inTreeOrder(all, ([name, isFolder]) => orderKey(name, isFolder));
      expect(all.map(named).sort(byTreeOrder)).toMatchObject(expected.map(named));
    }),
    { numRuns: 500 },
  );
});
