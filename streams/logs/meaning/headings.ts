import { plain } from '../names.js';

// The general rules for headings, which are compared as `plain` gives them. Each role's surest names come first.

const whole = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`));

const TAXED = '(inc|incl|including|with|ex|exc|excl|excluding|without|before)(vat|tax|gst)';
const ITEM = '(lineitem|orderitem|menuitem|product|item|article)';
const STORE = '(store|shop|branch|outlet|retailer|filiale|magasin|tienda|loja)';
const LINE = `((order)?line|row|${ITEM})`;

/** In the order in which they take columns. */
export const HEADINGS = {
  period: whole(
    '(sales?|order|transaction|invoice|business)?date|period|week(ending|starting|start|end|of)(date)?|datum|dato|fecha|data',
    'timestamp|datetime|day|round',
    'week(no|number)?',
    'month',
    't|time',
    'created(at|on|date)?|datecreated',
    '(sold|ordered|purchased|processed)(at|on)|(calendar|trading|purchase|receipt)(date|day)|date(sold|ofsale)',
    '(iso|fiscal|calendar|sales|trading)?(week|wk)(no|nr|num|number|id|ofyear)?|(period|day|month)(no|nr|num|number|id|index)',
  ),
  market: whole(
    'market(name|id)?',
    `${STORE}(name|id|no|number)?`,
    '(region|location|site|city)(name|id)?',
    `(${STORE}|location|site)(code|nbr|nr|num|key|location)|poslocation(name)?`,
  ),
  quantity: whole(
    '(quantity|qty|units)(sold)?|menge|anzahl|quantite|cantidad|quantita|quantidade|aantal|antal',
    'sold|(total|sales)?volume|total(quantity|qty|units)|unitsales|salesunits|demand',
    `(net|sold|sales?|${ITEM})(quantity|qty|units)|(net)?(items|number|no|pieces)sold`,
    '(order|ordered|transaction)(quantity|qty)|(quantity|qty)ordered|count|pcs|pieces',
  ),
  price: whole(
    '(unit)?price(perunit|each)?|(einzel)?preis|prix(unitaire)?|(precio|prezzo|preco)(unitario)?|prijs|pris',
    '(average|avg|mean|selling|sales?|retail|shelf)(unit)?price',
    `${ITEM}(unit)?price|priceperitem|sellprice`,
    `(unit|selling|sales?|retail|shelf)?price${TAXED}`,
    '(unit)?rate',
  ),
  listPrice: whole('(list|regular|original|full|normal|base|menu|gross)(unit)?price'),
  netPrice: whole(
    '(net|paid|final|actual|discounted|charged|sold)(unit)?price|(unit)?price(paid|charged|afterdiscounts?)',
    '(selling|sales?|promo|offer)(unit)?price',
  ),
  revenue: whole(
    'net(sales|revenue|amount|total|takings)?|nrevenue|salesnet',
    'revenue|turnover|takings|umsatz',
    `${LINE}(total|amount|value)|total(price|sales|revenue|paid|amount)|sales(amount|value|total|revenue)|amountpaid|extendedprice|(sales|revenue|total|amount|netsales)${TAXED}`,
    'amount|sales|total|subtotal|money|betrag|montant|importe',
  ),
  gross: whole('gross(sales|revenue|amount|amt|total)?'),
  discount: whole(
    `(unit|${LINE})discounts?(amount)?`,
    '(order|total)?(discounts?|discnt|disc|markdown|rabatt?|remise|descuento|sconto|desconto|korting)(amount|amt|value|total|pct|percent|percentage|rate|perunit|each)?|(percent|pct)off',
  ),
  cost: whole(
    'unitcost|costperunit|costprice',
    'cost|wholesaleprice',
    `cost(peritem|each)|${ITEM}cost|(unitcost|cost|costprice)${TAXED}|(purchase|buy|buying|supplier)(price|cost)`,
    'cogs|costofgoods(sold)?|costofsales|(total|line)cost|costtotal',
  ),
  order: whole('(order|receipt|transaction|invoice|check|ticket|bill)(id|no|number|name|ref|reference)?'),
  sku: whole(
    `${ITEM}?(variant)?sku(id|code|no|number)?`,
    '(variant|variation)id',
    `(stock|${ITEM})code`,
    'upc|ean|gtin|barcode|plu(code)?',
    `${ITEM}(id|no|nr|nbr|number|ref|key)`,
  ),
  good: whole(
    'good(name)?',
    '(product|item|article)(name)?|artikel|produ(kt|it|cto|to)|prodotto|artic[ou]lo',
    `(lineitem|orderitem|menuitem)(name)?|${ITEM}title`,
    `${ITEM}(desc|description|details?)`,
    'name|description|bezeichnung|designation|descripcion',
    'title',
  ),
  variant: whole(
    `${ITEM}?(variant|variation)s?(name|title)?|pricepoint(name)?|.*size|portion|colou?r|flavou?r|option\\d?(value)?`,
  ),
  extras: whole(`${ITEM}?(modifiers?(applied)?|extras|addons|toppings|options|choices)`),
  buyer: whole(
    '.*(customer|client|member|loyalty|buyer|kunde).*|trade|wholesale|tier|price(level|list|type|band)',
  ),
  currency: whole('(order)?currency(code)?|wahrung|devise|moneda|moeda|valuta'),
} as const;

/** Names a good only where nothing else does. */
export const KIND_OF_GOOD = whole('brand|type');
export const GROUP = whole(
  `(sales|${ITEM})?category(name)?|department|(menu|product|item)?group|product(type|line)`,
);

/** "City (Billing)" is no market, and "Item #" no name. */
const NO_ROLE = /\((billing|shipping)\)|^item ?#$/i;

/** The place of the first pattern that a heading fits, or −1. */
export const rankOf = (name: string, patterns: readonly RegExp[]): number =>
  NO_ROLE.test(name) ? -1 : patterns.findIndex((pattern) => pattern.test(plain(name)));

/** Words that show what a column is about, as `wordsOf` gives them. */
export const ABOUT = {
  promotion:
    /\b(promo\w*|deal|feat|featured?|display|offer|on sale|campaign|markdown|discounts?|discounted|coupons?|clearance)\b/,
  stock: /\b(stock|inventory|on hand|soh)\b(?! (code|id|no|number|item))/,
  tax: /\b(vat|tax|taxes|gst|hst|mwst|tva|iva|btw)\b/,
  time: /\b(date|day|week|month|time|hour|year)\b/,
  measure: /\b(total|amount|sales|revenue|price|cost|margin|profit|qty|quantity|units|value)\b/,
} as const;
