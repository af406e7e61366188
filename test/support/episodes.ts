import { afterId3, bytes, id3, id3Frame, mp3 } from '../../fixtures/mp3.mjs';
import { samplesOf } from '../../fixtures/mp4.mjs';
import { packetsOf } from '../../fixtures/ogg.mjs';
import { rss } from '../../fixtures/rss.mjs';
import { idOf } from '../../src/text/hash.ts';

/** What a host offers, by path. The simulated host and the real one both answer from it. */
export class Catalogue {
  routes = new Map();
  requests = [];
  origin = 'http://pod.test';

  file(path, body, behaviour = {}) {
    const route = { body: Buffer.from(body), url: this.origin + path, ...behaviour };
    this.routes.set(path, route);
    return route;
  }

  /** Both a feed item and its route. */
  episode(number, { path = `/audio/${number}.mp3`, body = mp3(number), ...fields } = {}) {
    const date = new Date(Date.UTC(2024, 2, number, 12)).toUTCString();
    return this.file(path, body, {
      title: `Part ${number}`,
      guid: `id-${number}`,
      date,
      length: body.length,
      ...fields,
    });
  }

  episodes(count, fields) {
    return Array.from({ length: count }, (_, index) => this.episode(index + 1, fields));
  }

  feed(items, { path = '/feed.xml', title, extra, ...behaviour } = {}) {
    return this.file(path, rss(items, { title, extra }), behaviour).url;
  }

  /** A route may set `etag: false`, `ranges: false`, `ignoreIfRange`, `status`, `headers` or `answer`. */
  reply(target, headers) {
    const path = target.split('?')[0];
    const route = this.routes.get(path);
    const request = { path, target, headers, sent: 0 };
    this.requests.push(request);
    const reply = {
      status: 200,
      headers: {},
      body: Buffer.alloc(0),
      ...(route?.answer?.(request) ?? this.usualReply(route, headers)),
    };
    request.status = reply.status;
    return { ...reply, request, route };
  }

  usualReply(route, asked) {
    if (!route || route.status) return { status: route?.status ?? 404, headers: route?.headers ?? {} };
    const { body } = route;
    const etag = route.etag ?? `"${idOf(body.toString('latin1'))}"`;
    const headers = { ...(etag && { etag }), ...route.headers };
    if (etag && asked['if-none-match'] === etag) return { status: 304, headers };
    const start = Number(/^bytes=(\d+)-$/.exec(asked.range ?? '')?.[1]);
    const isCurrent = route.ignoreIfRange || !asked['if-range'] || Object.values(headers).includes(asked['if-range']);
    if (route.ranges === false || Number.isNaN(start) || !isCurrent)
      return { body, headers: { 'content-length': `${body.length}`, ...headers } };
    if (start >= body.length) return { status: 416, headers };
    const part = body.subarray(start, start + (route.maxRange ?? body.length));
    const range = `bytes ${start}-${start + part.length - 1}/${body.length}`;
    return {
      status: 206,
      body: part,
      headers: { 'content-length': `${part.length}`, 'content-range': range, ...headers },
    };
  }

  asked(prefix) {
    return this.requests.filter(({ path }) => path.startsWith(prefix));
  }

  sent(prefix = '/audio/') {
    return this.asked(prefix).reduce((bytes, { sent }) => bytes + sent, 0);
  }
}

const sounds = new WeakMap();

/** Stands for a file's audio, whatever its tags. */
export function soundOf(file) {
  if (!sounds.has(file)) {
    let audio = [afterId3(file)];
    if (file.toString('latin1', 4, 8) === 'ftyp') [audio] = samplesOf(file);
    if (file.toString('latin1', 0, 4) === 'OggS') audio = packetsOf(file).toSpliced(1, 1);
    sounds.set(file, idOf(Buffer.concat(audio).toString('latin1')));
  }
  return sounds.get(file);
}

export const isAudio = (path) => /\.(mp3|m4a|ogg|opus)$/.test(path);
export const soundsOf = (episodes) => episodes.map(({ body }) => soundOf(body)).sort();
export const soundsIn = (files) =>
  Object.keys(files)
    .filter(isAudio)
    .map((path) => soundOf(files[path]))
    .sort();
export const episodesOf = (plan) => plan.podcasts.flatMap(({ episodes }) => episodes);
export const workOf = (plan) =>
  episodesOf(plan).map(({ title, reason, steps }) => `${title} ${reason}: ${steps.map(({ op }) => op).join(' ')}`);

/** An MP3 whose tag the user has replaced. */
export const retagged = (file) => bytes(id3(3, [id3Frame(3, 'TIT2', '\0My own title')]), afterId3(file));
