const DASH = '–';
const minus = (text: string): string => text.replace(/^-(?=[0.]*%?$)/, '').replace(/^-/, '−');

/** Four significant digits, or more where the differences matter: in a log likelihood, or a persistence just below 1. */
export function number(value: number | null | undefined): string {
  if (value === null || value === undefined || Number.isNaN(value)) return DASH;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return minus(value.toExponential(2));
  const digits =
    size >= 100 ? { maximumFractionDigits: 1 } : { maximumSignificantDigits: size > 0.999 && size < 1 ? 7 : 4 };
  return minus(value.toLocaleString('en-US', digits));
}

export function fixed(value: number | null | undefined, digits: number = 2): string {
  return typeof value === 'number' ? minus(value.toFixed(digits)) : DASH;
}

/** Two significant digits, so that a small coefficient keeps its size and sign. */
export const coefficient = (value: number): string => number(Number(value.toPrecision(2)));

export function percent(value: number | null | undefined, digits: number = 2): string {
  return typeof value === 'number' ? minus(`${(100 * value).toFixed(digits)}%`) : DASH;
}

/** For an axis, whose ticks are round. */
export const roundPercent = (value: number): string => `${number(Number((100 * value).toPrecision(6)))}%`;

/** Cents show only in a small book. */
export function money(amount: number, gross: number): string {
  const digits = gross >= 1e5 ? 0 : gross >= 100 ? 2 : 4;
  return minus(amount.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits }));
}

/** A value as it was sent. */
export const exact = (value: number | null): string => (value === null ? 'none' : minus(`${value}`));

export function duration(seconds: number): string {
  if (seconds < 1) return `${Math.round(1000 * seconds)} ms`;
  if (seconds < 60) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export const count = (amount: number, noun: string): string => `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;

export const moment = (time: string): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** `halfLife` → `Half life`. */
export function words(name: string): string {
  // A symbol keeps its case: DCC's a is not BEKK's A.
  if (name.length === 1) return name;
  const spaced = name.replace(/([a-z])([A-Z])/g, (_, last: string, next: string) => `${last} ${next.toLowerCase()}`);
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

export const pValue = (value: number | undefined): string => ((value ?? 1) < 0.001 ? '< 0.001' : fixed(value, 3));
