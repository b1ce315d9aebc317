// The one rule for what forms keep:
// - What describes a file (how it is read, what is done with its rows, its chosen assets and dates) lasts as long as that
//   file does. Those controls are made anew for each file.
// - What names a job (its label and alias) is cleared once the job is sent.
// - All else is the question, and stays until the page is reloaded. Those controls are made once, here.
const made = new Map<string, unknown>();

export function kept<Value>(key: string, make: () => Value): Value {
  if (!made.has(key)) made.set(key, make());
  return made.get(key) as Value;
}
