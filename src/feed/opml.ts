import { Failed, refuse } from '../failure/failure.js';
import { oneLine } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import { toUtf8 } from './decode.js';
import type { XmlElement } from './element.js';
import { escapeText } from './markup.js';
import { parseXml } from './xml.js';

export interface Subscription {
  url: string;
  title: string | undefined;
}

export interface Opml {
  subscriptions: Subscription[];
  /** The names of the outlines whose feed address is not http(s). */
  unusable: string[];
  /** What else was left out, in whole sentences. */
  warnings: string[];
}

interface Outline {
  attributes: XmlElement['attributes'];
  isComment: boolean;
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

/** `isComment` also covers all that is nested in its outline. */
function outlinesIn(element: XmlElement, inComment: boolean): Outline[] {
  return element.children.flatMap((child) => {
    const isComment = inComment || child.attributes.iscomment?.toLowerCase() === 'true';
    const nested = outlinesIn(child, isComment);
    return child.name === 'outline' ? [{ attributes: child.attributes, isComment }, ...nested] : nested;
  });
}

/** Whether the outline stands for another OPML file. */
function isInclusion({ type = '', url = '' }: XmlElement['attributes']): boolean {
  return type.toLowerCase() === 'include' || (type.toLowerCase() === 'link' && /\.opml([?#]|$)/i.test(url));
}

function parseRoot(bytes: Uint8Array, fileName: string): XmlElement | undefined {
  try {
    return parseXml(toUtf8(bytes), ['opml']);
  } catch (error) {
    if (!(error instanceof Failed) || error.failure.kind !== 'truncated-feed') throw error;
    throw refuse(`${fileName} is truncated: it ends before </opml>`, 'Export it again.');
  }
}

export function parseOpml(bytes: Uint8Array, fileName: string): Opml {
  const root = parseRoot(bytes, fileName);
  if (!root)
    throw refuse(
      `${fileName} is not an OPML file`,
      'Export your subscriptions as OPML. For one feed, use `seance add`.',
    );
  const opml: Opml = { subscriptions: [], unusable: [], warnings: [] };
  for (const { attributes, isComment } of outlinesIn(root, false)) {
    const written = oneLine(attributes.title || attributes.text || '').normalize('NFC');
    // An address is no title, and may hold a token.
    const title = (!webUrl(written) && written) || undefined;
    const name = title ?? 'Untitled';
    const isFeed = attributes.xmlurl !== undefined || attributes.type?.toLowerCase() === 'rss';
    const url = isFeed ? subscriptionUrl(attributes.xmlurl ?? attributes.url ?? '') : undefined;
    if (isComment) {
      if (isFeed) opml.warnings.push(`Left out "${name}", which the file marks as a comment.`);
    } else if (url) opml.subscriptions.push({ url, title });
    else if (isFeed) opml.unusable.push(name);
    else if (isInclusion(attributes)) {
      opml.warnings.push(
        `Left out "${name}", which points to another OPML file. Download that file and import it too.`,
      );
    }
  }
  return opml;
}

function escapeXml(text: string): string {
  return escapeText(oneLine(text)).replaceAll('"', '&quot;');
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
