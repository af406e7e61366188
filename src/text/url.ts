/** An absolute http(s) URL with its escapes as the publisher wrote them, or nothing. */
export function webUrl(reference: string | undefined, base?: string): string | undefined {
  const raw = reference?.trim();
  const url = raw ? URL.parse(raw, base) : null;
  if (!raw || (url?.protocol !== 'http:' && url?.protocol !== 'https:')) return undefined;
  if (raw.includes('#')) url.hash = '';
  // The URL parser escapes an apostrophe in a query, which would break a signed URL.
  return raw.includes("'") && !raw.includes('%27') ? url.href.replaceAll('%27', "'") : url.href;
}

export function withoutQuery(url: string): string {
  return url.split('?', 1)[0] ?? url;
}

export function withoutLogin(url: string): string {
  return url.replace(/^(https?:\/\/)[^/?#]*@/i, '$1');
}

export function decodeEscapes(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function fileNameOf(url: string): string {
  const path = withoutQuery(url);
  return decodeEscapes(path.slice(path.lastIndexOf('/') + 1));
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}
