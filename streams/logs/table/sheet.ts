/** A number where the file's format has numbers, else text. */
export type Cell = string | number;

/** A grid of cells, which can be read more than once. */
export interface Sheet {
  /** Its name in a workbook. */
  readonly name?: string;
  readonly isHidden?: boolean;
  /** What parts the cells of a text file. */
  readonly delimiter?: string;
  readonly encoding?: string;
  /** Hands over each row, with its number in the file, until `visit` returns true. */
  scan(
    visit: (cells: readonly (Cell | undefined)[], row: number) => boolean | undefined,
    onProgress?: (share: number) => void,
  ): Promise<void>;
}

/** A file's text, a chunk at a time. */
export type Text = (onProgress?: (share: number) => void) => Iterable<string>;

/** Room for a wide log of 500 goods with several columns each. */
export const MOST_COLUMNS = 5000;
