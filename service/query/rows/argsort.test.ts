import fc from 'fast-check';
import { expect, test } from 'vitest';
import { argsort } from './argsort';

const weight = fc.oneof(
  fc.double({ noNaN: true }),
  fc.integer({ min: -3, max: 3 }),
  fc.maxSafeNat(),
  fc.constantFrom(0, -0, -Infinity),
);

test('ranks as a stable sort with a comparator does', () =>
  fc.assert(
    fc.property(fc.array(weight, { size: 'medium' }), fc.boolean(), (weights, descending) => {
      const compare = (left, right) => Number(left > right) - Number(left < right);
      const expected = [...weights.keys()].sort(
        (left, right) => compare(weights[left], weights[right]) * (descending ? -1 : 1),
      );
      expect([...argsort(new Float64Array(weights), descending)]).toEqual(expected);
    }),
  ));
