/** How many times `every` rows have come since the last fit. A refit is due from 1 on. */
export function refitsDue({ rows, fittedRows = rows }: { rows: number; fittedRows?: number }, every: number): number {
  return Math.floor((rows - fittedRows) / every);
}
