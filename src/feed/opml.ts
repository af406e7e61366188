import { Failed, refuse } from '../failure/failure.js';
import { oneLine } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import { decodeXml } from './decode.js';
import { parseXml, type XmlElement } from './xml.js';

export interface Subscription {
  url: string;
  title: string | undefined;
}

/** Podcast apps have schemes of their own for "subscribe to this". */
export function subscriptionUrl(written: string): string | undefined {
  return webUrl(
    written
      .trim()
      .replace(
        /^(feed|itpc|pcast|podcast):(?:\/\/)?(https?:\/\/)?/i,
        (_all, _app, scheme?: string) => scheme ?? 'http://',
      ),
  );
}

function outlinesIn(element: XmlElement): XmlElement[] {
  return element.children.flatMap((child) => [...(child.name === 'outline' ? [child] : []), ...outlinesIn(child)]);
}

function parseRoot(bytes: Uint8Array, fileName: string): XmlElement | undefined {
  try {
    return parseXml(decodeXml(bytes), ['opml']);
  } catch (error) {
    if (!(error instanceof Failed) || error.failure.kind !== 'truncated-feed') throw error;
    throw refuse(`${fileName} is truncated: it ends before </opml>`, 'Export it again.');
  }
}

/** `unusable` names the outlines whose feed address is not http(s). */
export function parseOpml(bytes: Uint8Array, fileName: string): { subscriptions: Subscription[]; unusable: string[] } {
  const root = parseRoot(bytes, fileName);
  if (!root)
    throw refuse(
      `${fileName} is not an OPML file`,
      'Export your subscriptions as OPML. For one feed, use `seance add`.',
    );
  const subscriptions: Subscription[] = [];
  const unusable: string[] = [];
  for (const { attributes } of outlinesIn(root)) {
    const title = oneLine(attributes.title || attributes.text || '').normalize('NFC') || undefined;
    const url = subscriptionUrl(attributes.xmlurl ?? '');
    if (url) subscriptions.push({ url, title: webUrl(title) ? undefined : title });
    else if (attributes.xmlurl !== undefined || attributes.type === 'rss') unusable.push(title ?? 'Untitled');
  }
  return { subscriptions, unusable };
}

function escapeXml(text: string): string {
  const entities: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot' };
  return oneLine(text).replace(/[&<>"]/g, (char) => `&${entities[char]};`);
}

export function formatOpml(subscriptions: Subscription[]): string {
  const outlines = subscriptions.map(
    ({ url, title = url }) =>
      `    <outline type="rss" text="${escapeXml(title)}" title="${escapeXml(title)}" xmlUrl="${escapeXml(url)}"/>\n`,
  );
  const head =
    '<?xml version="1.0" encoding="UTF-8"?>\n<opml version="2.0">\n  <head>\n    <title>Séance subscriptions</title>\n  </head>\n';
  return `${head}  <body>\n${outlines.join('')}  </body>\n</opml>\n`;
}
