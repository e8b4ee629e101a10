/** What the reader of a log must be told, with the rows that raise it. */
export interface LogQuestion {
  /** In a shopkeeper's words. */
  readonly text: string;
  /** Each `answer` is options with which to read the log again. */
  readonly choices: readonly {
    readonly label: string;
    readonly answer: Readonly<Record<string, string>>;
  }[];
  /** Of the cells that are shown. */
  readonly headings: readonly string[];
  /** `number` is the row's in the file. */
  readonly rows: readonly { readonly number: number; readonly cells: readonly string[] }[];
}
