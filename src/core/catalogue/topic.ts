/** As the manual lists it. Both texts are Markdown. */
export interface Declared {
  meaning: string;
  remedy: string;
}

export interface Topic {
  title: string;
  /** The HTTP status is 422 unless one is given. */
  errors: Record<string, Declared & { status?: number }>;
  warnings: Record<string, Declared>;
}
