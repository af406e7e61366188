import { bytes, mp3 } from '../../fixtures/mp3.mjs';
import { soundOf } from '../support/episodes.ts';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const FIRST_MS = Date.UTC(2024, 2, 1, 12);

/** The true episode that a title names, whatever corrections it has had. */
export const numberInTitle = (title) => Number(/\d+/.exec(title ?? '')?.[0]) || undefined;

/** A set of true episodes, and a publisher that mangles their feed at random. */
export class Publisher {
  episodes = [];
  /** The true episode of each audio that the host has sent. */
  truth = new Map();
  pastFeeds = [];
  serial = 0;
  /** What is wrong with this run's feed alone. */
  glitch = {};

  constructor(host, random, { hasAds }) {
    Object.assign(this, { host, random, hasAds });
    this.window = random.pick([1, 2, 4, 99, 99]);
    this.hasGuids = random.chance(0.8);
    this.statesSize = random.pick(['true', 'true', 'same', 'none']);
    this.linkStyle = random.pick(['file', 'file', 'query']);
    for (let count = 1 + random.below(4); count > 0; count--) this.release();
  }

  get offered() {
    return this.episodes.slice(-this.window).filter(({ isDropped }) => !isDropped);
  }

  release(guid) {
    const number = this.episodes.length + 1;
    const audio = mp3(number, this.statesSize === 'same' ? 3000 : 2000 + number * 500);
    const folder = this.episodes.at(-1)?.folder ?? 'a';
    const dateMs = FIRST_MS + number * DAY_MS;
    this.episodes.push({ number, audio, folder, dateMs, title: `Story ${number}`, guid: guid ?? `id-${number}` });
  }

  /** One change that lasts, or one glitch that passes. Returns its name. */
  mangle() {
    const { random, episodes } = this;
    const mark = ++this.serial;
    const one = random.pick(episodes);
    const some = random.chance(0.6) ? episodes : [one];
    const change = (fieldsOf) => some.map((episode) => Object.assign(episode, fieldsOf(episode)));
    const shiftMs = random.pick([HOUR_MS, -HOUR_MS, 61_000, -5 * HOUR_MS]);
    const changes = {
      release: () => this.release(),
      'release again': () => this.release(),
      'reuse a guid': () => this.release(one.guid),
      'new guids': () => change(({ number }) => ({ guid: `${mark}-${number}` })),
      'shift dates': () => change(({ dateMs }) => ({ dateMs: dateMs + shiftMs })),
      'move host': () => change(() => ({ folder: `host${mark}` })),
      'sign URLs': () => Object.assign(this, { isSigning: !this.isSigning }),
      'extend titles': () => change(({ title }) => ({ title: `${title} (corrected)` })),
      'reword titles': () =>
        change(({ number }) => ({ title: `${random.pick(['Tale', 'Chapter', 'Yarn'])} ${number}` })),
      'list twice': () => Object.assign(one, { repeat: random.pick(['same', 'later', 'other guid', 'other URL']) }),
      'drop an item': () => Object.assign(one, { isDropped: this.offered.length > 1 }),
      'blank a field': () => Object.assign(this.glitch, { blank: random.pick(['date', 'guid', 'title', 'length']) }),
      'zero the dates': () => Object.assign(this.glitch, { hasZeroDates: true }),
      'serve an old copy': () => Object.assign(this.glitch, { oldCopy: random.pick(this.pastFeeds) }),
    };
    const name = random.pick(Object.keys(changes));
    changes[name]();
    return `${name} (${some.length > 1 ? 'all' : some[0].number}; ${one.number}) ${JSON.stringify({ ...this.glitch, oldCopy: undefined })}`;
  }

  bodyOf({ number, audio }) {
    const body = this.hasAds ? bytes(audio, mp3(`ad ${++this.serial}`, 417)) : audio;
    this.truth.set(soundOf(body), number);
    return body;
  }

  urlOf({ number, folder }, variant = '') {
    const isQuery = this.linkStyle === 'query';
    const path = `/audio/${folder}${variant}/${isQuery ? 'get' : `${number}.mp3`}`;
    const answer = ({ target }) => {
      const body = this.bodyOf(this.episodes[Number(/(?:id=|\/)(\d+)(?:\.mp3|&|$)/.exec(target)[1]) - 1]);
      return { body, headers: { 'content-length': `${body.length}` } };
    };
    const query = [isQuery && `id=${number}`, this.isSigning && `sig=${++this.serial}`].filter(Boolean).join('&');
    return this.host.file(path, '', { answer }).url + (query && `?${query}`);
  }

  itemsOf(episode) {
    const { title, guid, dateMs, audio, repeat } = episode;
    const dateOf = (ms) => new Date(this.glitch.hasZeroDates ? 0 : ms).toUTCString();
    const item = () => ({
      title,
      guid: this.hasGuids ? guid : undefined,
      date: dateOf(dateMs),
      length: this.statesSize === 'none' ? 0 : audio.length,
      url: this.urlOf(episode),
    });
    const repeats = {
      same: item,
      later: () => ({ ...item(), date: dateOf(dateMs + 2 * HOUR_MS) }),
      'other guid': () => ({ ...item(), guid: `again-${guid}` }),
      'other URL': () => ({ ...item(), url: this.urlOf(episode, '-copy') }),
    };
    const items = repeat ? [item(), repeats[repeat]()] : [item()];
    return items.map((each) => ({ ...each, [this.glitch.blank]: undefined }));
  }

  /** Puts the feed on the host, and returns its URL. A glitch lasts for this one feed. */
  publish() {
    const items = this.glitch.oldCopy ?? this.offered.toReversed().flatMap((episode) => this.itemsOf(episode));
    this.pastFeeds.push(items);
    this.glitch = {};
    return this.host.feed(items);
  }
}
