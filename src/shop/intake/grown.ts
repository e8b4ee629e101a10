/** Growing by a share keeps the copying linear, and a small share wastes little memory. */
const GROWTH = 1.25;
/** Up to this length, making a list costs more than its memory, so it doubles. */
const SHORT = 4096;

/** `list`, or a copy with zeros after it, that has at least `length` entries. */
export function grown(list: Float64Array, length: number): Float64Array {
  if (list.length >= length) return list;
  const growth = list.length < SHORT ? 2 : GROWTH;
  const longer = new Float64Array(Math.max(length, Math.ceil(list.length * growth)));
  longer.set(list);
  return longer;
}
