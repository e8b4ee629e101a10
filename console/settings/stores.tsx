import type { VNode } from 'preact';
import type { MarketView } from '../../streams/http/view/types.js';
import { FieldsForm } from '../parts/fields-form.js';
import type { FieldSpec } from '../parts/typed.js';
import { viewOf } from '../server/api.js';
import { saveSettings } from '../server/edits.js';

const [OWN, CONTROL] = ['own', 'control'];

/** By the store's place in the list: its own prices, a comparison store, or the number of its zone. */
const rolesIn = ({ stores = [], settings }: MarketView): string[] =>
  stores.map((store) => {
    const zone = settings?.zones?.findIndex((names) => names.includes(store)) ?? -1;
    return settings?.controls?.includes(store) ? CONTROL : zone < 0 ? OWN : `zone ${zone + 1}`;
  });

export function StoreRoles({ market }: { readonly market: MarketView }): VNode {
  const zones = Array.from({ length: (market.settings?.zones?.length ?? 0) + 1 }, (_, k) => `zone ${k + 1}`);
  const choices = {
    [OWN]: 'Has its own prices',
    ...Object.fromEntries(zones.map((zone) => [zone, `Shares the prices of ${zone}`])),
    [CONTROL]: 'Keeps its prices, for comparison',
  };
  const fields = (market.stores ?? []).map((label, k): [number, FieldSpec] => [
    k,
    { label, kind: 'text', choices },
  ]);
  return (
    <FieldsForm
      fields={Object.fromEntries(fields)}
      present={Object.fromEntries(rolesIn(market).entries())}
      action="Save the stores"
      save={async (typed) => {
        const now = await viewOf(market.name, { limit: 0 });
        const roles = rolesIn(now).map((role, k) => (typed[k] as string | undefined) ?? role);
        const having = (role: string): string[] => (now.stores ?? []).filter((_, k) => roles[k] === role);
        if (roles.every((role) => role === CONTROL))
          throw new Error('Leave at least one store to be priced.');
        const used = [...new Set(roles)].filter((role) => role !== OWN && role !== CONTROL);
        const inOrder = used.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
        await saveSettings(market.name, { zones: inOrder.map(having), controls: having(CONTROL) });
        return 'Saved.';
      }}
    />
  );
}
