import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const onPath = (name: string) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => resolve(folder, name))
    .filter(existsSync);

/** The path of the system's Chromium, if it has one. */
export const browserPath = [process.env.CHROME, 'chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (name ? onPath(name) : []))
  .find((path) => spawnSync(path, ['--version']).status === 0);

/** In CI, a missing browser is a failure. */
export const skipsBrowser = !browserPath && process.env.CI !== 'true';

export const PATIENCE = { timeout: 50_000 };

/** Gives a function that opens a server's console, and stops the server when the test ends. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath: browserPath })));
  afterAll(() => browser?.close());
  return async (server, options = {}) => {
    const context = await browser.newContext({ timezoneId: 'UTC', ...options });
    onTestFinished(() => context.close().then(server.stop));
    const page = await context.newPage();
    onTestFinished(async ({ task }) => {
      if (task.result.state === 'fail') console.log(`The page said:\n${await page.innerText('body')}`);
    });
    page.setDefaultTimeout(PATIENCE.timeout);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => request.url().includes(server.url) || faults.push(request.url()));
    await page.goto(server.url);
    const button = (name) => page.getByRole('button', { name, exact: true });
    const press = (name) => button(name).click();
    const after = async (event, name) => (await Promise.all([page.waitForEvent(event), press(name)]))[0];
    return {
      page,
      faults,
      button,
      press,
      see: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
      /** By the start of each label. */
      fill: async (fields) => {
        for (const [label, text] of Object.entries(fields))
          await page
            .getByLabel(new RegExp(`^${label}`))
            .filter({ visible: true })
            .first()
            .fill(text);
      },
      choose: async (name, path) => (await after('filechooser', name)).setFiles(path),
      /** Gives the rows of the CSV file that a button downloads. */
      save: async (name) =>
        parse(readFileSync(await (await after('download', name)).path()), { bom: true, columns: true }),
    };
  };
}
