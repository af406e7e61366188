import { Failed } from '../../failure/failure.js';
import { downloadPath } from '../../library/layout.js';
import { type PartialDownload, receivedBytes } from '../../library/ledger.js';
import { LIMITS } from '../../limits.js';
import { describeImpostor, SNIFF_BYTES } from '../../media/sniff.js';
import { get, isFramed, isOk, type Reply, statusFailure } from '../../net/request.js';
import { retrying } from '../../net/retry.js';
import { formatBytes } from '../../text/quantity.js';
import { webUrl } from '../../text/url.js';
import { ask, type Job, measureNext, warn } from '../../world/job.js';
import { type EpisodeTask, episodeEntryOf, placeOf, stale } from '../task/task.js';
import { withExtrasAtHand } from '../transfer/extras.js';
import { continues, describe, OVERLAP_BYTES, rangeOf, resumeHeaders } from '../transfer/resume.js';
import { tagAhead } from '../transfer/tag-ahead.js';
import type { Tags } from './tag.js';

const UNCOMPRESSED = { 'accept-encoding': 'identity' };
/** Answers to a Range request that a plain request would get too. */
const NOT_ABOUT_THE_RANGE = /^(401|404|408|410|429|5(?!01)\d\d)$/;
/** Two bodies with no length that end this close together did not both break off. */
const SAME_END_SHARE = 0.02;

/** Feeds round their sizes, and hosts re-encode. Below this share of the feed's size, something is likely missing. */
const SUSPECT_SHARE = 0.5;

/** Icecast and SHOUTcast also serve files. A stream of theirs has no length, or a made-up one. */
function isLiveStream({ headers }: Reply, totalBytes: number | undefined, promisedBytes = 0): boolean {
  if (!Object.keys(headers).some((name) => name.startsWith('icy-'))) return false;
  const isAsPromised = totalBytes !== undefined && Math.abs(totalBytes - promisedBytes) < promisedBytes / 10;
  return !isAsPromised || 'icy-metaint' in headers || 'icy-status' in headers;
}

export class Download {
  private readonly path: string;
  /** Where an earlier body that had no length ended. */
  private unprovenEnd: number | undefined;
  /** Whether the end was believed only because two such bodies agreed on it. */
  private isEndUnproven = false;

  constructor(
    private readonly task: EpisodeTask,
    private readonly tags: Tags | undefined,
  ) {
    this.path = placeOf(task, downloadPath(task.plan.id, task.episode.id));
  }

  *isComplete(): Job<boolean> {
    const size = yield* this.bytesHeld();
    // After a power cut, some file systems show the right length with zeros where the data was.
    return size > 0 && size === this.partial?.totalBytes && (yield* this.tail()).at(-1) !== 0;
  }

  *run(): Job<void> {
    const url = webUrl(this.task.episode.url);
    if (!url) throw stale('the feed no longer lists this episode');
    const { task, tags } = this;
    const download = retrying(task.client, () => this.fetchRest(url), { progress: () => this.bytesHeld() });
    yield* withExtrasAtHand(task, { cover: tags?.cover, chapters: tags?.chaptersUrl }, download);
    yield* this.warnIfSmall();
  }

  private *warnIfSmall(): Job<void> {
    const size = this.partial?.totalBytes ?? 0;
    const { episode, client } = this.task;
    // On a resume, `bytes` is the host's own total. `length` is the feed's, but only for its first enclosure.
    const promised = (client.podcast.prefer.length === 0 ? episode.length : undefined) ?? episode.bytes ?? 0;
    if (size >= promised) return;
    const shortfall = `sent ${formatBytes(size)} where the feed says ${formatBytes(promised)}`;
    if (this.isEndUnproven) yield* warn(`The host gives no length, and twice ${shortfall}.`);
    else if (size < promised * SUSPECT_SHARE) {
      yield* warn(`The host ${shortfall}. It may be a preview or a notice; \`seance get --again\` fetches it anew.`);
    }
  }

  private get partial(): PartialDownload | undefined {
    return episodeEntryOf(this.task).partial;
  }

  /** Bytes that the ledger does not vouch for cannot be proven to continue, and count for nothing. */
  private *bytesHeld(): Job<number> {
    return this.partial ? receivedBytes(this.partial, yield* this.size(), this.tags !== undefined) : 0;
  }

  private *size(): Job<number> {
    return (yield* ask('stat', { path: this.path }))?.size ?? 0;
  }

  private *tail(): Job<Uint8Array> {
    return yield* ask('read', {
      path: this.path,
      start: Math.max(0, (yield* this.size()) - OVERLAP_BYTES),
      length: OVERLAP_BYTES,
    });
  }

  private *discard(): Job<void> {
    if (!(yield* ask('stat', { path: this.path }))) return;
    yield* ask('write', { path: this.path, bytes: new Uint8Array() });
    yield* ask('flush', { path: this.path });
  }

  private *remember(partial: PartialDownload): Job<void> {
    yield* this.task.run.journal.record({ ...episodeEntryOf(this.task), partial });
  }

  /** One reply may not be all: some hosts cap the size of a range. */
  private *fetchRest(url: string): Job<void> {
    const { client } = this.task;
    for (let isWhole = false; !isWhole; ) {
      const held = yield* this.bytesHeld();
      const headers =
        this.partial &&
        held > OVERLAP_BYTES + (this.partial.lead?.theirs ?? 0) &&
        resumeHeaders(this.partial, held - OVERLAP_BYTES);
      const resumed = headers
        ? yield* get(client, url, { ...UNCOMPRESSED, ...headers }, (reply) => this.resume(reply, held))
        : undefined;
      isWhole = resumed ?? (yield* get(client, url, UNCOMPRESSED, (reply) => this.startOver(reply)));
      const isStuck = !isWhole && (yield* this.bytesHeld()) <= held && this.partial?.totalBytes !== undefined;
      if (isStuck) throw new Failed({ kind: 'dropped', url, detail: 'the host stops short of the end' });
    }
  }

  /** Whether the file is now whole; nothing if this reply cannot be shown to continue it. */
  private *resume(reply: Reply, held: number): Job<boolean | undefined> {
    if (isOk(reply)) return yield* this.startOver(reply);
    if (NOT_ABOUT_THE_RANGE.test(String(reply.status))) throw statusFailure(reply);
    const { partial } = this;
    if (reply.status !== 206 || !partial || !continues(partial, held - OVERLAP_BYTES, reply)) return undefined;
    const overlap = yield* ask('peekBody', { body: reply.body, length: OVERLAP_BYTES });
    if (Buffer.compare(overlap, yield* this.tail()) !== 0) return undefined;
    const totalBytes = partial.totalBytes ?? rangeOf(reply)?.totalBytes;
    if (totalBytes !== partial.totalBytes) yield* this.remember({ ...partial, totalBytes });
    return yield* this.save(reply, held, OVERLAP_BYTES);
  }

  private *startOver(reply: Reply): Job<boolean> {
    if (!isOk(reply) && !(reply.status === 206 && rangeOf(reply)?.start === 0)) throw statusFailure(reply);
    const { task, tags } = this;
    const described = describe(reply);
    if (isLiveStream(reply, described.totalBytes, task.episode.bytes)) throw new Failed({ kind: 'live-stream' });
    // Looking first means that a login page does not cost the part that is on disk.
    const found = describeImpostor(
      yield* ask('peekBody', { body: reply.body, length: SNIFF_BYTES }),
      reply.headers['content-type'],
    );
    if (found) throw new Failed({ kind: 'wrong-content', wanted: 'audio', found });
    const ahead =
      tags && described.totalBytes ? yield* tagAhead(task, tags, reply.body, described.totalBytes) : undefined;
    // The old bytes must be gone for good before the ledger vouches for new ones.
    yield* this.discard();
    yield* this.remember({ ...described, lead: ahead?.lead });
    yield* task.run.journal.flush();
    if (ahead) yield* ask('write', { path: this.path, bytes: ahead.bytes });
    return yield* this.save(reply, 0, ahead?.lead.theirs ?? 0);
  }

  private *save(reply: Reply, held: number, skip: number): Job<boolean> {
    const { partial, task } = this;
    const maxBytes = partial?.totalBytes === undefined ? LIMITS.unstatedBodyBytes - held : undefined;
    let size = held;
    try {
      yield* measureNext(held || skip, partial?.totalBytes ?? task.episode.bytes);
      yield* ask('saveBody', { body: reply.body, path: this.path, skip, maxBytes });
    } finally {
      size = yield* this.bytesHeld();
      task.run.downloadedBytes += Math.max(0, size - held);
    }
    if (maxBytes !== undefined && size > LIMITS.unstatedBodyBytes) {
      yield* this.discard();
      throw new Failed({ kind: 'endless' });
    }
    if (reply.status === 206 && partial?.totalBytes !== undefined) return size === partial.totalBytes;
    // With no total, only a range that brings nothing new shows that the end was reached.
    if (reply.status === 206 ? size > held : !isFramed(reply) && !this.believesEnd(reply, size)) return false;
    if (size !== partial?.totalBytes) yield* this.remember({ ...partial, totalBytes: size });
    return true;
  }

  /** In doubt, the host is asked again. */
  private believesEnd({ url, headers }: Reply, size: number): boolean {
    const { unprovenEnd } = this;
    const promised = this.task.episode.bytes ?? 0;
    if (size === promised || (size > promised && headers['accept-ranges'] !== 'bytes')) return true;
    this.unprovenEnd = Math.max(size, unprovenEnd ?? 0);
    if (unprovenEnd === undefined) return false;
    if (Math.abs(size - unprovenEnd) > unprovenEnd * SAME_END_SHARE)
      throw new Failed({ kind: 'dropped', url, detail: 'it sends no length, and ends at a new place each time' });
    this.isEndUnproven = true;
    return true;
  }
}
