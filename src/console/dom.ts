export type Child = Node | string | false | null | undefined;

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML' | 'style'>
>;

const present = (children: Child[]): (Node | string)[] => children.filter((child) => !!child) as (Node | string)[];

/** Makes an element. A string child is always a text node. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...present(children));
  return node;
}

export function box(className: string, ...children: Child[]): HTMLDivElement {
  return element('div', { className }, ...children);
}

export function fill(node: HTMLElement, ...children: Child[]): void {
  node.replaceChildren(...present(children));
}

let ids = 0;
export const uniqueId = (): string => `id-${++ids}`;
