import { button, drawing } from './dom.js';

const PATHS = {
  play: 'M8.5 5.5v13L19 12z',
  pause: 'M7 6h2.5v12H7zM14.5 6H17v12h-2.5z',
  back: 'M12 3.5A9.25 9.25 0 1 1 3.3 9.6M14.5 1L12 3.5 14.5 6',
  forward: 'M12 3.5a9.25 9.25 0 1 0 8.7 6.1M9.5 1L12 3.5 9.5 6',
  close: 'M6 6l12 12M18 6L6 18',
  feed: 'M5 11.5a7.5 7.5 0 0 1 7.5 7.5M5 5a14 14 0 0 1 14 14M5.5 18.5h.01',
  left: 'M14.5 5l-7 7 7 7',
  sort: 'M8 19V5M4 9l4-4 4 4M16 5v14M12 15l4 4 4-4',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  newest: 'M12 3l2.2 6.8L21 12l-6.8 2.2L12 21l-2.2-6.8L3 12l6.8-2.2z',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGSVGElement {
  return drawing(`icon icon-${name}`, '0 0 24 24', PATHS[name]);
}

export function iconButton(className: string, name: IconName, label: string, onclick: () => void): HTMLButtonElement {
  const made = button(className, onclick);
  relabel(made, name, label);
  return made;
}

export function relabel(target: HTMLElement, name: IconName, label: string): void {
  // Replacing the icon between a press and its release would lose the click.
  if (target.getAttribute('aria-label') === label) return;
  target.setAttribute('aria-label', label);
  target.replaceChildren(icon(name));
}
