import type { NoticeOf } from './notices.js';

/** What a good is called now. */
export interface Label {
  readonly name: string;
  readonly sku?: string | undefined;
}

export interface SavedNames {
  /** By key, with the times from which each part holds. */
  readonly labels: Map<string, Label & { readonly namedAt: number; readonly codedAt: number }>;
  /** Former names and SKUs go on finding their good, until another takes them. */
  readonly byName: Map<string, string>;
  readonly bySku: Map<string, string>;
  readonly mergedInto: Map<string, string>;
}

/** Finds goods by name or SKU. A good's **key** never changes, and is what notices and sales hold. It is usually its first name. */
export class GoodNames {
  private held: SavedNames = {
    labels: new Map(),
    byName: new Map(),
    bySku: new Map(),
    mergedInto: new Map(),
  };

  get mergedInto(): ReadonlyMap<string, string> {
    return this.held.mergedInto;
  }

  /** Takes in a good that is added or edited. To hear of one again changes nothing. */
  note({ good: key, time, edit }: Pick<NoticeOf<'good'>, 'good' | 'time' | 'edit'>): void {
    const { labels, byName, bySku, mergedInto } = this.held;
    const old = labels.get(key) ?? { name: key, sku: undefined, namedAt: -Infinity, codedAt: -Infinity };
    const { name = labels.has(key) ? undefined : key, sku } = edit;
    const isNamed = name !== undefined && time >= old.namedAt;
    const isCoded = sku !== undefined && time >= old.codedAt;
    if (isNamed) byName.set(name, key);
    if (isCoded) bySku.set(sku, key);
    labels.set(key, {
      name: isNamed ? name : old.name,
      sku: isCoded ? sku : old.sku,
      namedAt: isNamed ? time : old.namedAt,
      codedAt: isCoded ? time : old.codedAt,
    });
    if (edit.mergedInto !== undefined && this.survivorOf(edit.mergedInto) !== key)
      mergedInto.set(key, edit.mergedInto);
  }

  labelOf(key: string): Label {
    return this.held.labels.get(key) ?? { name: key };
  }

  /** The key of the good with this SKU, or else this name. It may since have been merged into another. */
  find({ name, sku }: Partial<Label>): string | undefined {
    const { byName, bySku } = this.held;
    return (
      (sku === undefined ? undefined : bySku.get(sku)) ?? (name === undefined ? undefined : byName.get(name))
    );
  }

  /** The good itself, or the one that it was merged into. */
  survivorOf(key: string): string {
    const into = this.held.mergedInto.get(key);
    return into === undefined ? key : this.survivorOf(into);
  }

  /** For a good that is about to be added. */
  newKey({ name, sku }: Label): string {
    let key = name;
    for (let k = 1; this.held.labels.has(key); k++) key = `${sku ?? name} ${k}`;
    return key;
  }

  save(): SavedNames {
    return this.held;
  }

  load({ labels, byName, bySku, mergedInto }: SavedNames): void {
    this.held = {
      labels: new Map(labels),
      byName: new Map(byName),
      bySku: new Map(bySku),
      mergedInto: new Map(mergedInto),
    };
  }
}
