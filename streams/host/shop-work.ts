import type { Books } from '../../src/shop/books.js';
import type { BooksPolicy } from '../../src/shop/policy/shop-policy.js';
import { type PolicyFile, loadPolicy } from './policy-file.js';

// A shop's policy, as a thread loads it.

const asking =
  <Name extends keyof BooksPolicy>(name: Name) =>
  async (books: Books, file?: PolicyFile): Promise<Awaited<ReturnType<BooksPolicy[Name]>>> =>
    (await (await loadPolicy(file))[name](books)) as Awaited<ReturnType<BooksPolicy[Name]>>;

export const [decide, report, conclude] = [asking('decide'), asking('report'), asking('conclude')];
