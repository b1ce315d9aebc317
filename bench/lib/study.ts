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
  /** Tables with the paper's figures beside ours. */
  run(): Promise<Findings[]>;
}
