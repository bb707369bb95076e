import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Type } from '../../shared/batch';
import { encodeName } from '../../shared/names';
import { inTreeOrder, orderKey } from '../../shared/order';
import { ByteRange } from './byte-range';
import { byTreeOrder } from './name-order';

test('bytes sort as their order keys do', () => {
  const unit = fc.constantFrom(...'00019aAzZ_ .:\t\x7fÉéİ😀', '\udcff', '7'.repeat(254));
  const entries = fc.array(fc.tuple(fc.string({ unit, maxLength: 5 }), fc.boolean()), {
    size: 'medium',
  });

  fc.assert(
    fc.property(entries, (all) => {
      const named = ([name, isFolder]) => ({
        text: name,
        name: new ByteRange(encodeName(`x${name}9`), 1, encodeName(name).length + 1),
        type: isFolder ? Type.Directory : Type.File,
      });
      const expected = inTreeOrder(all, ([name, isFolder]) => orderKey(name, isFolder));
      const label = ({ type, text }) => `${type} ${text}`;
      expect(all.map(named).sort(byTreeOrder).map(label)).toEqual(expected.map(named).map(label));
    }),
    { numRuns: 500 },
  );
});
