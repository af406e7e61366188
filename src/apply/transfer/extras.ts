import { explain } from '../../failure/explain.js';
import { Failed, type Failure } from '../../failure/failure.js';
import { readChaptersJson } from '../../feed/chapters.js';
import { LIMITS } from '../../limits.js';
import { describeImpostor, sniffPicture } from '../../media/sniff.js';
import { COMPRESSED, get, type Reply, readReply } from '../../net/request.js';
import { retrying } from '../../net/retry.js';
import { unicodeFormOf } from '../../text/unicode.js';
import { webUrl } from '../../text/url.js';
import { attempt, type Job, type Outcome } from '../../world/job.js';
import type { Task } from '../task/task.js';

/** Audio waits while these are fetched, so they get few retries, and none once one has failed in this run. */
const RETRIES = 2;

/** Whatever an extra is fetched for: a task, or a podcast with none. */
type Asker = Pick<Task, 'run' | 'client'>;

/** What `withExtrasAtHand` has fetched for a task, by sidecar name. */
const atHand = new WeakMap<Asker, Map<string, Outcome<Uint8Array>>>();

export function textOf(bytes: Uint8Array): string {
  return new TextDecoder(unicodeFormOf(bytes)).decode(bytes);
}

function isWhatItShouldBe(file: string, bytes: Uint8Array): boolean {
  if (file === 'cover') return sniffPicture(bytes) !== undefined;
  if (file === 'chapters') return readChaptersJson(textOf(bytes)) !== undefined;
  return (
    bytes.length > 0 && (file.endsWith('.html') || !/^\s*<(!doctype html|html)/i.test(textOf(bytes.subarray(0, 256))))
  );
}

function fetchFromHost(task: Asker, file: string, written: string): Job<Uint8Array> {
  const { run } = task;
  const client = { ...task.client, hosts: run.extraHosts };
  const url = webUrl(written) ?? written;
  const { credentials } = client.podcast;
  const key = JSON.stringify([file, url, credentials?.headers]);
  function* read(reply: Reply): Job<Uint8Array> {
    const bytes = yield* readReply(reply, file === 'cover' ? LIMITS.coverBytes : LIMITS.sidecarBytes, 'It');
    if (isWhatItShouldBe(file, bytes)) return bytes;
    throw new Failed({
      kind: 'wrong-content',
      wanted: `the ${file.split('.')[0]}`,
      found: describeImpostor(bytes) ?? 'something else',
    });
  }
  const retries = run.extras.hasFailed(key) ? 0 : Math.min(RETRIES, client.network.retries);
  return run.extras.get(key, () => retrying(client, () => get(client, url, COMPRESSED, read), { retries }));
}

/** Fetches a cover, a chapters file or a transcript, by its sidecar name. */
export function* fetchExtra(task: Asker, file: string, written: string): Job<Uint8Array> {
  const fetched = atHand.get(task);
  if (!fetched) return yield* fetchFromHost(task, file, written);
  const outcome = fetched.get(file);
  if (!outcome) throw new Error(`The ${file} was not fetched ahead`);
  if (outcome.failure) throw new Failed(outcome.failure);
  return outcome.value;
}

/**
 * Fetches these extras, then runs a job that needs them while it has a reply open. Were it to fetch them itself, the
 * open replies of a few such jobs could take all of a host's turns, and each would wait for ever.
 */
export function* withExtrasAtHand<T>(task: Task, urls: Record<string, string | undefined>, job: Job<T>): Job<T> {
  const fetched = new Map<string, Outcome<Uint8Array>>();
  for (const [file, url] of Object.entries(urls)) {
    if (url && webUrl(url)) fetched.set(file, yield* attempt(fetchFromHost(task, file, url)));
  }
  atHand.set(task, fetched);
  try {
    return yield* job;
  } finally {
    atHand.delete(task);
  }
}

export function failedFetchWarning({ client }: Task, file: string, failure: Failure): string {
  return `Going on without the ${file.split('.')[0]}: ${explain(failure, client.podcast).message}.`;
}
