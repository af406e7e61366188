export type Child = Node | string | false | undefined;

/** Makes an element. A string child is always text, never markup. */
export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: NoInfer<Partial<HTMLElementTagNameMap[Name]>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function box(className: string, ...children: Child[]): HTMLDivElement {
  return element('div', { className }, ...children);
}

export function paragraph(className: string, ...children: Child[]): HTMLParagraphElement {
  return element('p', { className, dir: 'auto' }, ...children);
}

export function button(className: string, onclick: () => void, ...children: Child[]): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick }, ...children);
}

export function outwardLink(href: string, text: string): HTMLAnchorElement {
  return element('a', { href, target: '_blank', rel: 'noreferrer' }, text);
}

export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const SVG = 'http://www.w3.org/2000/svg';

/** A square picture of one path. */
export function drawing(className: string, viewBox: string, path: string): SVGSVGElement {
  const [picture, shape] = [document.createElementNS(SVG, 'svg'), document.createElementNS(SVG, 'path')];
  picture.setAttribute('class', className);
  picture.setAttribute('viewBox', viewBox);
  picture.setAttribute('aria-hidden', 'true');
  shape.setAttribute('d', path);
  picture.append(shape);
  return picture;
}
