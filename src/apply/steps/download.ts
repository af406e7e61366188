import { Failed } from '../../failure/failure.js';
import { downloadPath } from '../../library/layout.js';
import { type PartialDownload, receivedBytes } from '../../library/ledger.js';
import { describeImpostor, SNIFF_BYTES } from '../../media/sniff.js';
import { get, isFramed, type Reply, statusFailure } from '../../net/request.js';
import { retrying } from '../../net/retry.js';
import { formatBytes } from '../../text/quantity.js';
import { webUrl } from '../../text/url.js';
import { ask, type Job, measureNext, warn } from '../../world/job.js';
import { type EpisodeTask, episodeEntryOf, placeOf, stale } from '../task/task.js';
import { continues, describe, OVERLAP_BYTES, rangeOf, resumeHeaders } from '../transfer/resume.js';
import { tagAhead } from '../transfer/tag-ahead.js';
import type { Tags } from './tag.js';

const UNCOMPRESSED = { 'accept-encoding': 'identity' };
/** Answers to a Range request that a plain request would get too. */
const NOT_ABOUT_THE_RANGE = /^(401|404|408|410|429|5(?!01)\d\d)$/;
/** Two bodies with no length that end this close together did not both break off. */
const SAME_END_SHARE = 0.02;

export class Download {
  private readonly path: string;
  /** Where an earlier body that had no length ended. */
  private unprovenEnd: number | undefined;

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
    yield* retrying(this.task.client, () => this.fetchRest(url), { progress: () => this.bytesHeld() });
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
    if (reply.status === 200) return yield* this.startOver(reply);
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
    if (reply.status !== 200 && !(reply.status === 206 && rangeOf(reply)?.start === 0)) throw statusFailure(reply);
    // Looking first means that a login page does not cost the part that is on disk.
    const found = describeImpostor(
      yield* ask('peekBody', { body: reply.body, length: SNIFF_BYTES }),
      reply.headers['content-type'],
    );
    if (found) throw new Failed({ kind: 'wrong-content', wanted: 'audio', found });
    const { task, tags } = this;
    const described = describe(reply);
    const ahead =
      tags && described.totalBytes ? yield* tagAhead(task, tags, reply.body, described.totalBytes) : undefined;
    if (yield* ask('stat', { path: this.path })) {
      // The old bytes must be gone for good before the ledger vouches for new ones.
      yield* ask('write', { path: this.path, bytes: new Uint8Array() });
      yield* ask('flush', { path: this.path });
    }
    yield* this.remember({ ...described, lead: ahead?.lead });
    yield* task.run.journal.flush();
    if (ahead) yield* ask('write', { path: this.path, bytes: ahead.bytes });
    return yield* this.save(reply, 0, ahead?.lead.theirs ?? 0);
  }

  private *save(reply: Reply, held: number, skip: number): Job<boolean> {
    const { partial, task } = this;
    let size = held;
    try {
      yield* measureNext(held || skip, partial?.totalBytes ?? task.episode.bytes);
      yield* ask('saveBody', { body: reply.body, path: this.path, skip });
    } finally {
      size = yield* this.bytesHeld();
      task.run.downloadedBytes += Math.max(0, size - held);
    }
    if (reply.status === 206 && partial?.totalBytes !== undefined) return size === partial.totalBytes;
    // With no total, only a range that brings nothing new shows that the end was reached.
    if (reply.status === 206 ? size > held : !isFramed(reply) && !(yield* this.believeEnd(reply, size))) return false;
    if (size !== partial?.totalBytes) yield* this.remember({ ...partial, totalBytes: size });
    return true;
  }

  /** In doubt, the host is asked again. */
  private *believeEnd({ url, headers }: Reply, size: number): Job<boolean> {
    const { unprovenEnd } = this;
    const promised = this.task.episode.bytes ?? 0;
    if (size === promised || (size > promised && headers['accept-ranges'] !== 'bytes')) return true;
    this.unprovenEnd = Math.max(size, unprovenEnd ?? 0);
    if (unprovenEnd === undefined) return false;
    if (Math.abs(size - unprovenEnd) > unprovenEnd * SAME_END_SHARE)
      throw new Failed({ kind: 'dropped', url, detail: 'it sends no length, and ends at a new place each time' });
    if (size < promised)
      yield* warn(
        `The host gives no length, and twice sent ${formatBytes(size)} where the feed says ${formatBytes(promised)}.`,
      );
    return true;
  }
}
