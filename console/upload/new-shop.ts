import { CLOCKS } from '../settings/shop-fields.js';
import type { Answers, Question } from './questions.js';

export const NEW_SHOP: Readonly<Record<string, Question>> = {
  name: { label: 'Name of the shop' },
  timeZone: { label: 'Time zone', hint: 'Its days end at midnight there.' },
  maxStep: {
    label: 'Largest change of a price at once',
    choices: { '0.05': '5%', '0.1': '10%', '0.2': '20%' },
  },
  priceLevel: {
    label: 'Most that prices may move overall',
    choices: { '0.02': '2%', '0.05': '5%', '0.1': '10%', '': 'No limit' },
  },
  confirm: { label: 'Before a price changes', choices: { yes: 'Ask me', no: 'Do not ask' } },
  clock: { label: 'New prices come', choices: CLOCKS },
  shopCurrency: { label: 'Currency', hint: 'Such as EUR, GBP or JPY, if the file does not show it.' },
  endings: { label: 'Price endings', hint: 'Such as 0.49 0.99. Leave it empty for any.' },
};

export const newShopAnswers = ({ name }: File): Answers => ({
  name: name.replace(/\.[^.]*$/, ''),
  maxStep: '0.1',
  priceLevel: '0.05',
  confirm: 'yes',
  clock: 'wall',
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
});
