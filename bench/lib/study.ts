export interface Findings {
  header: string[];
  rows: (string | number)[][];
}

/** One paper's experiment, run through the product for `npm run reproduce`. */
export interface Study {
  id: string;
  title: string;
  /** The data and the protocol, with every difference from the paper's. */
  method: string;
  /** How our figures differ from the paper's, and the likely reason. */
  reading: string;
  /** What the command prints and the page leaves out: a column by its heading, and a row or table by its first cell. */
  omit?: string[];
  /** Tables with the paper's figures beside ours. */
  run(): Promise<Findings[]>;
}
