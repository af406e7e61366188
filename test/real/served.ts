import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect } from 'vitest';
import { SEANCE, until } from './sandbox.ts';

/** A request whose path and headers go out exactly as given, which `fetch` would tidy. */
export async function request(url, { method, headers } = {}) {
  const [, origin, path] = /^(http:\/\/[^/]+)(.*)$/.exec(url);
  const [response] = await once(http.request(origin, { path, method, headers, agent: false }).end(), 'response');
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
}

export const statusOf = async (url, options) => (await request(url, options)).status;

/** Read by another parser than the product's, and only if it is well formed. */
export function readXml(text) {
  expect(XMLValidator.validate(text)).toBe(true);
  const isArray = (name) => ['item', 'outline', 'podcast:transcript'].includes(name);
  return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false, isArray }).parse(text);
}

/** `seance serve`, running in a sandbox. */
export async function serve(box, ...flags) {
  const run = box.spawn([...SEANCE, 'serve', '--port', '0', ...flags]);
  await until(() => run.output.stdout.includes('\n') || run.child.exitCode !== null);
  const addresses = run.output.stdout.match(/https?:\/\/\S+/g);
  expect(addresses, run.output.stderr).not.toBeNull();
  const address = addresses.find((each) => each.startsWith('http://127.0.0.1:')) ?? addresses[0];
  const server = {
    run,
    address,
    secret: address.split('/').at(-2),
    get: (link, options) => request(address + link, options),
    json: async (link) => JSON.parse((await server.get(link)).text),
    async feedUrls(options) {
      const { outline = [] } = readXml((await server.get('feeds.opml', options)).text).opml.body;
      return outline.map(({ xmlUrl }) => xmlUrl);
    },
    /** The first podcast's feed, unless another is named. */
    async channel(url) {
      return readXml((await request(url ?? (await server.feedUrls())[0])).text).rss.channel;
    },
    titles: async (url) => ((await server.channel(url)).item ?? []).map(({ title }) => title),
    async stop() {
      run.child.kill('SIGTERM');
      return await run;
    },
  };
  return server;
}

/** Adds a changed copy of an entry to the ledger, as a sync does. */
export function amendLedger(box, isIt, change) {
  const ledger = 'library/.seance/ledger.jsonl';
  const entry = box
    .read(ledger)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .findLast(isIt);
  fs.appendFileSync(box.path(ledger), `${JSON.stringify({ ...entry, ...change(entry) })}\n`);
  return entry;
}
