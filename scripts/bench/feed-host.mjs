// A process that plays the hosts which nginx cannot: far ones, and ones whose feeds change with every reply.
// Usage: node feed-host.mjs FOLDER PORT ADDRESS…
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const FAR_MS = 300;
const ETAG = '"unchanged"';

const [folder, port, ...addresses] = process.argv.slice(2);
const feeds = new Map();
let replies = 0;

function feedAt(path) {
  if (!feeds.has(path)) feeds.set(path, fs.readFileSync(folder + path));
  return feeds.get(path);
}

async function answer({ url, headers }, response) {
  const type = { 'content-type': 'application/rss+xml' };
  if (/^\/far\/\d+\.xml$/.test(url)) {
    await sleep(FAR_MS);
    if (headers['if-none-match'] === ETAG) response.writeHead(304, { etag: ETAG }).end();
    else response.writeHead(200, { ...type, etag: ETAG }).end(feedAt(url));
  } else if (/^\/changed\/\d+\.xml$/.test(url)) {
    const feed = feedAt(url);
    const at = feed.indexOf('<channel>') + '<channel>'.length;
    const stamp = `<lastBuildDate>${new Date(Date.UTC(2024, 0, 1, 0, 0, ++replies)).toUTCString()}</lastBuildDate>`;
    response.writeHead(200, { ...type, 'content-length': feed.length + stamp.length });
    response.write(feed.subarray(0, at));
    response.write(stamp);
    response.end(feed.subarray(at));
  } else response.writeHead(404).end();
}

await Promise.all(addresses.map((address) => once(createServer(answer).listen(port, address), 'listening')));
console.log('ready');
