// ECharts empties an element with `innerHTML = ''`. That is the only markup that this page accepts.
declare const trustedTypes:
  { createPolicy(name: string, rules: { createHTML(markup: string): string | null }): unknown } | undefined;

if (typeof trustedTypes !== 'undefined')
  trustedTypes.createPolicy('default', { createHTML: (markup) => (markup === '' ? markup : null) });

export {};
