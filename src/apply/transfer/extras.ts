import { explain } from '../../failure/explain.js';
import { Failed, type Failure } from '../../failure/failure.js';
import { readChaptersJson } from '../../feed/chapters.js';
import { LIMITS } from '../../limits.js';
import { describeImpostor, sniffPicture } from '../../media/sniff.js';
import { COMPRESSED, get, type Reply, readReply } from '../../net/request.js';
import { retrying } from '../../net/retry.js';
import { unicodeFormOf } from '../../text/unicode.js';
import { webUrl } from '../../text/url.js';
import type { Job } from '../../world/job.js';
import type { Task } from '../task/task.js';

/** Audio waits while these are fetched, so they get few retries, and none once one has failed in this run. */
const RETRIES = 2;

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

/** Fetches a cover, a chapters file or a transcript, by its sidecar name. */
export function fetchExtra(task: Task, file: string, written: string): Job<Uint8Array> {
  const { run } = task;
  const client = { ...task.client, hosts: run.extraHosts };
  const url = webUrl(written) ?? written;
  const { credentials } = client.podcast;
  const key = JSON.stringify([file, url, credentials?.origin === new URL(url).origin && credentials.headers]);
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

export function failedFetchWarning({ client }: Task, file: string, failure: Failure): string {
  return `Going on without the ${file.split('.')[0]}: ${explain(failure, client.podcast).message}.`;
}
