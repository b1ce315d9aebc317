// A book's risk split by line, by series and by currency.
import { NO_RISK, type Figures, type Measurement } from '../analysis/measurement.js';
import type { Contributions, CurrencyRisk } from './answer.js';
import type { Book } from './book.js';

const FIGURES = ['volatility', 'valueAtRisk', 'expectedShortfall'] as const;

export function sumFigures(parts: readonly Figures[]): Figures {
  const total = { ...NO_RISK };
  for (const part of parts) {
    total.volatility += part.volatility;
    total.valueAtRisk += part.valueAtRisk;
    total.expectedShortfall += part.expectedShortfall;
  }
  return total;
}

export function asContributions(
  { volatility, valueAtRisk, expectedShortfall }: Figures,
  whole: Figures,
): Contributions {
  return {
    contribution: volatility,
    valueAtRiskContribution: valueAtRisk,
    expectedShortfallContribution: expectedShortfall,
    share: valueAtRisk / whole.valueAtRisk || 0,
  };
}

export interface RiskParts {
  byLine: Figures[];
  bySeries: Record<keyof Figures, Float64Array>;
  currencies: CurrencyRisk[];
}

/** A line's own series has its risk at today's exchange rate. Each rate has what it then adds, one after another. */
export function splitRisk({ lines, quotes: { assets }, conversions }: Book, risk: Measurement): RiskParts {
  const [volatility, valueAtRisk, expectedShortfall] = FIGURES.map(() => new Float64Array(assets.length));
  const bySeries = { volatility, valueAtRisk, expectedShortfall };
  const foreign = new Map(
    [...conversions].filter(([, { rates }]) => rates.length > 0).map(([code]) => [code, { exposure: 0, ...NO_RISK }]),
  );
  const byLine = lines.map((line) => {
    const { column, rates, currency, value } = line;
    let part = risk.contribution(rates.length > 0 ? { ...line, rates: [] } : line);
    if (column >= 0) {
      volatility[column] += part.volatility;
      valueAtRisk[column] += part.valueAtRisk;
      expectedShortfall[column] += part.expectedShortfall;
    }
    const own = foreign.get(currency as string);
    if (!own) return part;
    own.exposure += value;
    rates.forEach((rate, k) => {
      const next = risk.contribution({ ...line, rates: rates.slice(0, k + 1) });
      for (const key of FIGURES) {
        bySeries[key][rate.column] += next[key] - part[key];
        own[key] += next[key] - part[key];
      }
      part = next;
    });
    return part;
  });
  const currencies = [...conversions].flatMap(([currency, { rate, rates }]) => {
    const own = foreign.get(currency);
    const series = rates.map(({ column }) => assets[column]);
    return own ? [{ currency, rate, series, exposure: own.exposure, ...asContributions(own, risk) }] : [];
  });
  return { byLine, bySeries, currencies };
}
