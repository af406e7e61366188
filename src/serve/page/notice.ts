import { box, button, element, paragraph } from './dom.js';

export function notice(title: string, text: string): HTMLElement {
  return box('notice', element('strong', {}, title), paragraph('', text));
}

export function failureNotice(error: unknown, retry: () => void): HTMLElement {
  const made = notice('That did not load', error instanceof Error ? error.message : String(error));
  made.role = 'alert';
  made.append(button('pill', retry, 'Try again'));
  return made;
}
