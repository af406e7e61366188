// What a link to a podcast app or a directory says about the podcast.

/** Where Apple's id stands in the path, by host. */
const APPLE_ID_PATHS: Record<string, RegExp> = {
  'podcasts.apple.com': /\/id(\d+)\/?$/,
  'itunes.apple.com': /\/id(\d+)\/?$/,
  'overcast.fm': /^\/itunes(\d+)(\/|$)/,
  'pca.st': /^\/itunes\/(\d+)(\/|$)/,
  'castro.fm': /^\/itunes\/(\d+)(\/|$)/,
  'pod.link': /^\/(\d+)(\/|$)/,
};

export function appleIdIn(link: string): string | undefined {
  const url = URL.parse(link);
  const host = url?.hostname.replace(/^(www|geo|embed)\./, '') ?? '';
  return url && Object.hasOwn(APPLE_ID_PATHS, host) ? APPLE_ID_PATHS[host]?.exec(url.pathname)?.[1] : undefined;
}

export function isSpotifyLink(link: string): boolean {
  const url = URL.parse(link);
  return (
    url?.protocol === 'spotify:' || /^((open|play)\.spotify\.com|spotify\.link|spoti\.fi)$/.test(url?.hostname ?? '')
  );
}
