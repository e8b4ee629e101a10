import * as z from 'zod';
import { remembered } from '../../math/memo.js';

export const currencySchema = z
  .string()
  .refine(
    (code) => Intl.supportedValuesOf('currency').includes(code),
    'must be an ISO 4217 code such as "EUR"',
  );

/** The smallest unit of a currency: 0.01 for the euro, and 1 for the yen. */
export const tickOf = remembered((currency: string): number => {
  const format = new Intl.NumberFormat('en', { style: 'currency', currency });
  return Number(`1e-${format.resolvedOptions().maximumFractionDigits ?? 2}`);
});
