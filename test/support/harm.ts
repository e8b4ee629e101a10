import fc from 'fast-check';

export const harm = fc.record({
  place: fc.noBias(fc.nat(1e6)),
  removed: fc.nat(120),
  put: fc.oneof(fc.uint8Array({ maxLength: 120 }), fc.constantFrom(0, 255, 48)),
});

/** Bytes overwritten, put in or taken out. */
export function harmed(whole: Buffer, { place, removed, put }) {
  const at = place % whole.length;
  const end = Math.min(whole.length, at + removed);
  const filling = typeof put === 'number' ? Buffer.alloc(end - at, put) : put;
  return Buffer.concat([whole.subarray(0, at), filling, whole.subarray(end)]);
}
