// A message that names options says which and where, so that each front end can put its own words there.

export interface Advice {
  /** As the API calls it. A nested field has dots, as in data.gaps. */
  option: string;
  /** The values to choose from, if any are advised. */
  values?: string[];
  /** The message names it from this UTF-16 offset, and up to that one. */
  start: number;
  end: number;
}

/** A message in the API's words. */
export interface Advised {
  message: string;
  advice?: Advice[];
}

export type Text = string | Advised;

export const toAdvised = (text: Text): Advised => (typeof text === 'string' ? { message: text } : text);

/** An option in other words than those of `option` and `field`. */
export function naming(option: string, values: string[], message: string): Advised {
  return { message, advice: [{ option, ...(values.length > 0 && { values }), start: 0, end: message.length }] };
}

/** An option of a query, as in: dateOrder=dmy or dateOrder=mdy. */
export const option = (name: string, ...values: string[]): Advised =>
  naming(name, values, values.length > 0 ? values.map((value) => `${name}=${value}`).join(' or ') : `${name}=`);

/** A field of a JSON request, as in: "missing": "skip" or "impute". */
export function field(name: string, ...values: string[]): Advised {
  const literals = values.map((value) => (/^(true|false|null|-?[\d.]+)$/.test(value) ? value : JSON.stringify(value)));
  return naming(name, values, values.length > 0 ? `"${name}": ${literals.join(' or ')}` : name);
}

export function joinTexts(texts: readonly Text[], separator: string = ' '): Advised {
  let message = '';
  const advice: Advice[] = [];
  texts.map(toAdvised).forEach((text, k) => {
    if (k > 0) message += separator;
    const shift = message.length;
    for (const own of text.advice ?? []) advice.push({ ...own, start: own.start + shift, end: own.end + shift });
    message += text.message;
  });
  return advice.length > 0 ? { message, advice } : { message };
}

/** A template whose parts keep their advice: say`Use ${option('unit', 'percent')}.` */
export function say(strings: TemplateStringsArray, ...parts: (Text | number)[]): Advised {
  const texts = parts.map((part) => (typeof part === 'number' ? String(part) : part));
  return joinTexts(
    strings.flatMap((text, k) => [text, texts[k] ?? '']),
    '',
  );
}

/** The message with other words for each option. All else, and so a user's own text, stays as it is. */
export function reword({ message, advice = [] }: Advised, word: (advice: Advice) => string | undefined): string {
  let [worded, done] = ['', 0];
  for (const own of advice) {
    worded += message.slice(done, own.start) + (word(own) ?? message.slice(own.start, own.end));
    done = own.end;
  }
  return worded + message.slice(done);
}
