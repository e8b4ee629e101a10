import type { Cells } from '../cells.js';
import { learned } from '../spread.js';
import type { Term } from '../term.js';
import { byStep, linearByStep } from './by-step.js';

/** A busy day or hour may sell half as much again. Groups keep roughly to the shop's rhythm. */
const [SHOP_SD, GROUP_SD] = [0.2, 0.03];

/** A factor for each weekday, or for each hour of the day. Undefined if the steps do not differ in it. */
export function cycle(cells: Cells, field: 'weekday' | 'hour'): Term | undefined {
  const { occasions, follower } = cells.panel;
  const places = [...new Set(occasions.flatMap((occasion) => occasion[field] ?? []))].sort((a, b) => a - b);
  const varies =
    cells.steps.filter(({ first, end }) => occasions[first][field] === occasions[end - 1][field]).length > 1;
  // A short spell's step holds only some of the weekdays.
  const isUneven =
    field === 'weekday' &&
    cells.steps.some(({ first, end }) => occasions[first].opensSpell && end - first < places.length);
  if (places.length < 2 || !(varies || isUneven)) return undefined;
  const [shop, group] = [learned(SHOP_SD), learned(GROUP_SD)];
  return {
    name: field,
    // Other followers' rounds may not be days at all.
    onlyIfShown: follower !== 'customers',
    coefficients: places.map(() => [
      { scope: 'shop', spread: shop },
      { scope: 'group', spread: group },
    ]),
    addTo: linearByStep(
      places.map((place) => byStep(cells, (round) => Number(occasions[round][field] === place))),
    ),
  };
}
