import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it, onTestFinished, vi } from 'vitest';
import { linesOf, reader, workbook } from '../../support/till-exports.js';

const read = reader();
const KIND = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const text = (words) => `<c t="inlineStr"><is><t>${words}</t></is></c>`;
const HEADING = `<row>${['date', 'item', 'qty', 'price'].map(text).join('')}</row>`;
const sale = (date, item = text('tea'), more = '') =>
  `<row>${date}${item}<c><v>3</v></c><c s="3"><v>2.5</v></c>${more}</row>`;
const dated = (serial, style = 1) => `<c s="${style}"><v>${serial}</v></c>`;
const TEA = { date: '2026-03-02', product: 'tea', price: 2.5, quantity: 3 };
/** 2 March 2026, in the 1900 date system. */
const SERIAL = 46083;

function book(rows, { settings = '', strings = '', edit = (xml) => xml } = {}) {
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${KIND}">${settings}<sheets><sheet name="Chart" r:id="c"/><sheet name="P&amp;L" r:id="s"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${[
      ['c', 'chartsheet', 'chartsheets/sheet1.xml'],
      ['s', 'worksheet', '/xl/worksheets/sheet1.xml'],
      ['y', 'styles', 'styles.xml'],
      ['t', 'sharedStrings', 'sharedStrings.xml'],
    ]
      .map(([id, type, target]) => `<Relationship Id="${id}" Type="${KIND}/${type}" Target="${target}"/>`)
      .join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy hh:mm"/><numFmt numFmtId="165" formatCode="[Red]0.00&quot; daily&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${[0, 14, 164, 165, 9].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/chartsheets/sheet1.xml': '<chartsheet/>',
    'xl/worksheets/sheet1.xml': edit(`<worksheet><sheetData>${HEADING}${rows}</sheetData></worksheet>`),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))),
  );
}

it.each([
  ['a built-in format', book(sale(dated(SERIAL)))],
  ['a format of its own, late in the day', book(sale(dated(SERIAL + 0.999, 2)))],
  ['a hair before midnight', book(sale(dated(SERIAL - 1e-9)))],
  ...['1', 'true'].map((yes) => [
    `date1904="${yes}"`,
    book(sale(dated(SERIAL - 1462)), { settings: `<workbookPr date1904="${yes}"/>` }),
  ]),
  ['date1904="false"', book(sale(dated(SERIAL)), { settings: '<workbookPr date1904="false"/>' })],
  ['ISO 8601', book(sale('<c t="d" s="1"><v>2026-03-02T00:00:00</v></c>'))],
  ['a prefix on each element', book(sale(dated(SERIAL)), { edit: (xml) => xml.replace(/<(\/?)/g, '<$1x:') })],
  ['a formula', book(sale(dated(SERIAL), '<c t="str"><f>LOWER("TEA")</f><v>tea</v></c>'))],
  [
    'rich text with a reading',
    book(sale(dated(SERIAL), '<c t="s"><v>0</v></c>'), {
      strings: '<si><r><t>t</t></r><r><t>_x0065_a</t></r><rPh><t>cha</t></rPh></si>',
    }),
  ],
  ['a cell far to the right', book(sale(dated(SERIAL), undefined, '<c r="XFD2"><v>1</v></c>'))],
  ['a cell far below', book(`${sale(dated(SERIAL))}<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`)],
])('reads a workbook with %s, beside a chart and in any time zone', async (_, bytes) => {
  onTestFinished(vi.unstubAllEnvs);
  for (const zone of ['Europe/Berlin', 'America/Los_Angeles']) {
    vi.stubEnv('TZ', zone);
    expect(linesOf(await read(bytes))).toEqual([TEA]);
  }
});

it("places cells by their references, and gives a sheet's name as it is shown", async () => {
  const rows = `<row r="9"><c r="A9" s="1"><v>${SERIAL}</v></c>${text('tea')}<c r="D9"><v>2.5</v></c></row>${sale(dated(SERIAL))}`;
  expect((await read(book(rows), { sheet: 'P&L' })).omissions).toMatchObject([
    { cause: 'no quantity', firstRow: 9 },
  ]);
});

it.each([
  [book(sale(dated(SERIAL))).subarray(0, 700), 'damaged or cut short'],
  [book(sale(dated(SERIAL)), { edit: (xml) => xml.slice(0, -30) }), 'the workbook is damaged'],
  [Buffer.from(zipSync({ 'sales.csv': strToU8('a,b') })), 'unpack it'],
])('refuses damaged workbook %#', (bytes, words) => expect(read(bytes)).rejects.toThrow(words));

it('gives a merged cell to each of its rows, and reads a percentage as one', async () => {
  const rows = `<row r="2"><c r="A2" s="1"><v>${SERIAL}</v></c><c r="B2" t="str"><v>tea</v></c><c><v>3</v></c><c><v>5</v></c><c s="4"><v>0.5</v></c></row>${sale(dated(SERIAL + 1), '<c/>')}`;
  const edit = (xml) =>
    xml
      .replace('</row>', `${text('discount')}</row>`)
      .replace('</sheetData>', '$&<mergeCells><mergeCell ref="B2:B3"/></mergeCells>');
  expect(linesOf(await read(book(rows, { edit })))).toEqual([TEA, { ...TEA, date: '2026-03-03' }]);
});

it('prefers a sheet that is not hidden', async () => {
  const parts = unzipSync(workbook({ Old: [TEA, TEA], New: [TEA] }));
  parts['xl/workbook.xml'] = strToU8(
    strFromU8(parts['xl/workbook.xml']).replace('name="Old"', '$& state="hidden"'),
  );
  expect((await read(Buffer.from(zipSync(parts)))).rows).toBe(1);
});
