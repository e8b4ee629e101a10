/** As a share of the gain's interval: a smaller part from the level changes nothing that the owner would do. */
const NEGLIGIBLE = 0.02;

interface ShopGain {
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
  readonly fromLevel?: number;
}

/** Both readings of a shop's gain, where its overall level of prices has moved. @param money Writes a sum with its sign. */
export function levelReadings(
  { estimate, low, high, fromLevel = 0 }: ShopGain,
  money: (amount: number) => string,
): string[] {
  if (!(Math.abs(fromLevel) > NEGLIGIBLE * (high - low))) return [];
  return [
    `About ${money(fromLevel)} of it comes from the overall level of prices, and one shop cannot measure what that does to its custom.`,
    `If custom holds, the change is about ${money(estimate)}. If it does not, the mix of prices alone made about ${money(estimate - fromLevel)}, and the level may have lost money.`,
  ];
}
