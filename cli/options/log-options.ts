import { Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../src/core/input-error.js';

function loggedRoles(text: string): string[] {
  const roles = text.split(',').map((role) => role.trim().toLowerCase());
  if (!roles.every((role) => ['price', 'quantity', 'cost'].includes(role)))
    throw new InvalidArgumentError('It must list price, quantity or cost.');
  return roles;
}

function decimalMark(text: string): string {
  if (!['point', 'comma', '.', ','].includes(text))
    throw new InvalidArgumentError('It must be point or comma.');
  return text === 'point' || text === '.' ? '.' : ',';
}

export const withLogOptions = (command: Command): Command =>
  command
    .optionsGroup("Reading a sales log (plainly named columns are found by themselves; 'none' ignores one):")
    .option(
      '--format <till|file>',
      'a known till, such as square, or a file from --save-format; found by itself if known',
    )
    .option('--period <column>', 'the date, or the number of the period')
    .option('--market <column>', 'the store or region')
    .option('--good <columns>', 'the product; a list with commas where it takes several, as item,size')
    .option('--group <column>', 'the category; goods in one are substitutes, and share their evidence')
    .option(
      '--price <columns>',
      "the price of one unit; if each good has its own column, a pattern such as 'PRICE*' or a list with commas",
    )
    .option('--quantity <columns>', 'the units sold; several columns as for --price')
    .option('--cost <columns>', 'the cost of one unit; several columns as for --price')
    .option(
      '--revenue <columns>',
      "a row's total money, in place of its price; several columns as for --price",
    )
    .option(
      '--discount <column>',
      'money off the row; beside --price or --revenue, a discount counts only if named',
    )
    .option('--unit-discount <column>', 'money off each unit')
    .option('--percent-off <column>', 'a share off the price, such as 10 or 0.1')
    .option('--buyer <column>', 'the customer, channel or the like, where that sets the price')
    .option('--stock <columns>', 'the units on hand as the period began; several columns as for --price')
    .option(
      '--tax <column|rate>',
      'the tax that prices include: a rate such as 20%, or a column of rates or amounts',
    )
    .option('--control <columns>', 'other things that moved sales, such as promotions')
    .option(
      '--where <condition>',
      "keep only such rows, as 'channel!=trade,staff' or 'date>=2025-01-01'; may be repeated",
      (condition: string, earlier: string[] | undefined) => [...(earlier ?? []), condition],
    )
    .option('--logged <roles>', 'which of price, quantity and cost hold natural logs', loggedRoles)
    .addOption(
      new Option('--dates <order>', 'day, month or year first, where the dates do not show it').choices([
        'dmy',
        'mdy',
        'ymd',
      ]),
    )
    .option('--decimal <mark>', 'point or comma, where the numbers do not show it', decimalMark)
    .option(
      '--time-zone <name>',
      "the shop's, such as America/Los_Angeles, for times that are marked as UTC or have an offset",
    )
    .option('--currency <code>', 'read only the sales in this currency, as the log writes it')
    .option('--encoding <name>', 'the encoding of a file that is not Unicode, such as windows-1250 or gbk')
    .option('--sheet <name>', "a workbook's sheet, by name or number")
    .option('--only <market>', 'read one market of many');

/** A flag for reading a log, given without one, is a mistake to point out. */
export function refuseLogOptions(options: object, logFlag: string): void {
  const stray = withLogOptions(new Command()).options.find((option) => option.attributeName() in options);
  if (stray) throw new InputError(`--${stray.name()} describes a sales log, so it needs ${logFlag}`);
}

/** The flags among a command's arguments that say how to read a log, with their values. */
export function logFlagsIn(args: readonly string[]): string[] {
  const flags = new Map(withLogOptions(new Command()).options.map((option) => [option.long, option]));
  return args.filter((arg, k) => flags.has(arg.split('=')[0]) || flags.get(args[k - 1])?.required);
}
