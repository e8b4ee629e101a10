import { TERM_FIELDS, isSameValue } from '../problem/terms.js';
import type { Catalogue } from './catalogue.js';
import { contextAfter } from './context.js';
import { type NoticeOf, edited } from './notices.js';
import type { Page, Recorded } from './page.js';
import { CAUSES, type Cause, type Shelves } from './shelves.js';
import { Spells } from './spells.js';

const STANDING_FIELDS = [...TERM_FIELDS, 'retired'] as const;

/** A shop may round the price that it was asked for by this share. */
const ROUNDING = 0.02;

/** Whether a price that a person set is their own choice, and not the learner's last change made late, in part or not at all. */
function isOwnChoice({ prices, askedFrom, askedTo }: Shelves, line: number, price: number): boolean {
  const [low, high] = [Math.min(askedFrom[line], askedTo[line]), Math.max(askedFrom[line], askedTo[line])];
  return price !== prices[line] && (price < (1 - ROUNDING) * low || price > (1 + ROUNDING) * high);
}

/** Makes a page's changes to goods, prices and context, in order of time, and notes which lines it counts. */
export function makeChanges(shelves: Shelves, page: Page, catalogue: Catalogue): Spells {
  const spells = new Spells(page.start, page.end);

  const setPrice = (line: number, price: number, time: number, cause: Cause): void => {
    const { retired } = shelves.goods[catalogue.goodOf(line)].terms;
    spells.note(line, retired || shelves.offSale[line] ? NaN : shelves.prices[line], time);
    if (price === shelves.prices[line]) return;
    shelves.changedIn[line] = page.round;
    shelves.was[line] = shelves.prices[line];
    shelves.causes[line] = CAUSES.indexOf(cause);
    shelves.prices[line] = price;
  };

  const setStart = (line: number, price: number): void => {
    shelves.starts[line] = price;
    shelves.askedFrom[line] = shelves.askedTo[line] = 0;
  };

  const override = (notice: NoticeOf<'price'>, time: number): void => {
    const { price, pinned, onSale } = notice;
    for (const line of catalogue.linesOf(notice)) {
      if (price !== undefined && isOwnChoice(shelves, line, price)) setStart(line, price);
      if ((price ?? onSale) !== undefined) setPrice(line, price ?? shelves.prices[line], time, 'manual');
      if (onSale !== undefined) shelves.offSale[line] = Number(!onSale);
      if (pinned !== undefined) shelves.pinned[line] = Number(pinned);
    }
  };

  const edit = (notice: NoticeOf<'good'>, knownIn: number): void => {
    const good = catalogue.numberOf(notice.good);
    const { terms: old, editedIn } = shelves.goods[good];
    const terms = edited(old, notice);
    if (editedIn > 0 && STANDING_FIELDS.every((field) => isSameValue(terms[field], old[field]))) return;
    if (terms.retired !== old.retired) {
      for (const line of catalogue.linesOf(notice))
        setPrice(line, terms.retired ? shelves.prices[line] : terms.start, notice.time, 'listed');
    }
    if (terms.start !== old.start || (old.retired && !terms.retired))
      for (const line of catalogue.linesOf(notice)) setStart(line, terms.start);
    shelves.goods[good] = { terms, editedIn: Math.max(editedIn, knownIn) };
  };

  const { posting, recorded } = page;
  const postedAt = posting?.time ?? -Infinity;
  const apply = ({ notice, knownIn }: Recorded, earliest: number): void => {
    if (notice.type === 'good') edit(notice, knownIn);
    if (notice.type === 'price') override(notice, Math.max(notice.time, earliest));
    if (notice.type === 'stock')
      for (const line of catalogue.linesOf(notice)) shelves.countedIn[line] = page.round;
  };
  // A price that arrived after the round's action overrules it, even if it is stamped with the round's start.
  const followsAction = ({ notice, knownIn }: Recorded): boolean =>
    notice.time > postedAt || (notice.type === 'price' && knownIn > page.round);

  for (const each of recorded) if (!followsAction(each)) apply(each, -Infinity);
  if (page.followsHistory) {
    // A history's last changes start no hold.
    shelves.changedIn.fill(0);
    shelves.starts.set(shelves.prices);
  }
  posting?.lines.forEach((line, k) => {
    shelves.askedFrom[line] = shelves.prices[line];
    shelves.askedTo[line] = posting.prices[k];
    setPrice(line, posting.prices[k], postedAt, posting.whys[k]);
  });
  for (const each of recorded) if (followsAction(each)) apply(each, postedAt);
  shelves.context = contextAfter(shelves.context, page, catalogue);
  return spells;
}
