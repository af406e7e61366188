import { encode } from 'uqr';
import { box, button, drawing, element, paragraph } from './dom.js';
import { icon, iconButton } from './icons.js';

const QUIET_MODULES = 4;

export interface Offer {
  title: string;
  /** The feed's absolute address. */
  address: string;
  /** A link to the list of all feeds, where that is on offer too. */
  opml?: string;
}

/** Dark on white in either scheme, since some cameras cannot read it the other way round. */
function qrCode(text: string): SVGSVGElement {
  const { data, size } = encode(text, { ecc: 'M', border: QUIET_MODULES });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  return drawing('qr', `0 0 ${size} ${size}`, squares.join(''));
}

async function copy(field: HTMLInputElement): Promise<boolean> {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // Browsers offer the clipboard only over https, and a server at home rarely has that.
    return document.execCommand('copy');
  }
}

function openDialog({ title, address, opml }: Offer): void {
  const field = element('input', { readOnly: true, value: address, ariaLabel: 'The feed’s address' });
  const copier = button(
    'pill strong',
    async () => copier.replaceChildren((await copy(field)) ? 'Copied' : 'Copy it by hand'),
    'Copy',
  );
  copier.autofocus = true;
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(address).hostname);
  const sheet = box(
    'sheet',
    iconButton('round dismiss', 'close', 'Close', () => dialog.close()),
    element('h2', { dir: 'auto' }, title),
    paragraph(
      'facts',
      'Scan or copy the address, and add it in your podcast app as a feed. It is a secret: whoever has it can listen to the whole library.',
    ),
    qrCode(address),
    box('address', field, copier),
    isLocal &&
      paragraph(
        'hint',
        'This address works on this computer only. For a phone, serve with ',
        element('code', {}, '--host 0.0.0.0'),
        ' and open this page at the network address that it prints.',
      ),
    opml && element('a', { href: opml, download: 'feeds.opml' }, 'Or import every podcast at once, as OPML'),
  );
  const dialog = element('dialog', { ariaLabel: `Subscribe to ${title}` }, sheet);
  dialog.addEventListener('close', () => dialog.remove());
  // The sheet fills the dialog, so a click on the dialog itself is one on its backdrop.
  dialog.addEventListener('click', ({ target }) => target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

export function subscribeButton(offer: Offer): HTMLElement {
  return button('pill strong', () => openDialog(offer), icon('feed'), 'Subscribe');
}
