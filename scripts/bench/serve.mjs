// Measures `seance serve`. It reads memory from Linux's /proc.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { gunzipSync } from 'node:zlib';
import { writeLargeLibrary } from '../../fixtures/large-library.mjs';
import { mp3, noise } from '../../fixtures/mp3.mjs';

const SEANCE = path.resolve(import.meta.dirname, '../../dist/seance.cjs');
const EPISODES = 5000;
const CLIENTS = 20;
const STREAMED_EPISODES = 4;
const STREAMED_BYTES = 50e6;
const BYTES_BETWEEN_SEEKS = 4e6;
const WARM_ROUNDS = 5;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function startServer(folder) {
  const env = { PATH: process.env.PATH, HOME: folder };
  const child = spawn(process.execPath, [SEANCE, 'serve', '--port', '0'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 2],
  });
  for await (const line of createInterface(child.stdout)) return { child, address: /http\S+/.exec(line)[0] };
  throw new Error('seance serve did not start');
}

async function ask(url, headers) {
  const [response] = await once(http.get(url, { headers }), 'response');
  return response;
}

/** The processor time that a process has used. Linux counts it in hundredths of a second. */
function cpuSecondsOf(pid) {
  const [user, system] = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

async function timedFeed(url, pid) {
  const [start, cpuBefore] = [performance.now(), cpuSecondsOf(pid)];
  const body = Buffer.concat(await (await ask(url, { 'accept-encoding': 'gzip' })).toArray());
  const seconds = (performance.now() - start) / 1000;
  const text = gunzipSync(body).toString();
  const described = text.split('<p>Notes on').length - 1;
  if (described !== EPISODES) throw new Error(`The feed has notes for ${described} episodes of ${EPISODES}`);
  return { seconds, cpuSeconds: cpuSecondsOf(pid) - cpuBefore, text, bytes: body.length };
}

/** As a player does: asks for the rest of the file from some point, takes a part, hangs up, and seeks again. */
async function streamAndSeek(client, urls, audio, untilMs) {
  const total = { bytes: 0, seeks: 0 };
  while (performance.now() < untilMs) {
    const start = noise(`${client} ${total.seeks++}`, 4).readUInt32BE() % audio.length;
    let at = start;
    for await (const chunk of await ask(urls[client % urls.length], { range: `bytes=${start}-` })) {
      if (!chunk.equals(audio.subarray(at, at + chunk.length))) throw new Error(`Wrong bytes at ${at}`);
      at += chunk.length;
      if (at - start >= BYTES_BETWEEN_SEEKS) break;
    }
    total.bytes += at - start;
  }
  return total;
}

async function measure({ child, address }, podcastId, audio, streamSeconds) {
  // The list of feeds would warm the server up, so the first request is for the feed itself.
  const feedUrl = `${address}podcasts/${podcastId}/feed.xml`;
  const first = await timedFeed(feedUrl, child.pid);
  const later = [];
  for (let round = 0; round < WARM_ROUNDS; round++) later.push(await timedFeed(feedUrl, child.pid));
  const urls = Array.from(first.text.matchAll(/<enclosure url="([^"]+)"/g), ([, url]) => url).slice(-STREAMED_EPISODES);
  const untilMs = performance.now() + streamSeconds * 1000;
  const clients = await Promise.all(
    Array.from({ length: CLIENTS }, (_, client) => streamAndSeek(client, urls, audio, untilMs)),
  );
  const [, peakKib] = /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${child.pid}/status`, 'utf8'));
  return {
    firstFeedSeconds: first.seconds,
    firstFeedCpuSeconds: first.cpuSeconds,
    feedSeconds: median(later.map(({ seconds }) => seconds)),
    feedCpuSeconds: median(later.map(({ cpuSeconds }) => cpuSeconds)),
    feedMegabytes: Buffer.byteLength(first.text) / 1e6,
    zippedMegabytes: first.bytes / 1e6,
    streamedMegabytes: clients.reduce((bytes, client) => bytes + client.bytes, 0) / 1e6,
    seeks: clients.reduce((seeks, client) => seeks + client.seeks, 0),
    peakMegabytes: (peakKib * 1024) / 1e6,
  };
}

/** Prints the figures. One server does all the work, so the peak of memory covers the feed too. */
export async function benchServe({ streamSeconds = 10 } = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'seance-bench-'));
  let server;
  try {
    const [long, short] = [mp3(1, STREAMED_BYTES), mp3(2, 1000)];
    const podcastId = writeLargeLibrary(folder, EPISODES, (number) => (number <= STREAMED_EPISODES ? long : short));
    server = await startServer(folder);
    const figures = await measure(server, podcastId, long, streamSeconds);
    const show = (name, digits) => figures[name].toFixed(digits);
    console.log(`
Serving a feed of ${EPISODES} episodes: ${show('feedMegabytes', 1)} MB, ${show('zippedMegabytes', 1)} MB with gzip
  first request   ${show('firstFeedSeconds', 3)} s, ${show('firstFeedCpuSeconds', 2)} s of CPU
  later requests  ${show('feedSeconds', 3)} s, ${show('feedCpuSeconds', 2)} s of CPU
Then ${CLIENTS} clients streaming and seeking for ${streamSeconds} s: ${show('streamedMegabytes', 0)} MB, ${figures.seeks} seeks
  ${show('peakMegabytes', 0)} MB peak`);
  } finally {
    if (server?.child.kill()) await once(server.child, 'exit');
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
