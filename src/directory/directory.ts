import * as z from 'zod/mini';
import { readVariable } from '../config/scalars.js';
import { explain } from '../failure/explain.js';
import { type Failed, type Failure, refuse } from '../failure/failure.js';
import { COMPRESSED, get, readReply } from '../net/request.js';
import { retrying } from '../net/retry.js';
import { clip, oneLine } from '../text/safe.js';
import { webUrl } from '../text/url.js';
import { attempt, type Job } from '../world/job.js';
import type { Environment } from '../world/protocol.js';
import { plainClient } from './client.js';

// Apple's podcast directory, or any service that answers in its shape.

const APPLE = 'https://itunes.apple.com';
const ADDRESS_VARIABLE = 'SEANCE_DIRECTORY_URL';
const MAX_RESULTS = 20;
const MAX_REPLY_BYTES = 8 << 20;
const MAX_NAME_CHARS = 300;

/** A podcast as the directory lists it. */
export interface Listing {
  title: string;
  author: string | null;
  /** The feed. A podcast that only one app offers has none. */
  url: string | null;
  episodes: number | null;
  /** The day of the newest episode. */
  date: string | null;
}

const optional = <T extends z.ZodMiniType>(schema: T) => z.catch(z.optional(schema), undefined);

const resultSchema = z.object({
  collectionName: optional(z.string()),
  artistName: optional(z.string()),
  feedUrl: optional(z.string()),
  trackCount: optional(z.int()),
  releaseDate: optional(z.string()),
});
const replySchema = z.object({ results: z.array(optional(resultSchema)) });

function listingOf(result: z.infer<typeof resultSchema>): Listing {
  const nameOf = (text = '') => clip(oneLine(text), MAX_NAME_CHARS);
  return {
    title: nameOf(result.collectionName) || 'Untitled podcast',
    author: nameOf(result.artistName) || null,
    url: webUrl(result.feedUrl) ?? null,
    episodes: result.trackCount ?? null,
    date: /^\d{4}-\d\d-\d\d/.exec(result.releaseDate ?? '')?.[0] ?? null,
  };
}

const OR_BY_FEED = "or give `seance add` the feed's URL or the podcast's own web page";

function unanswered(failure: Failure): Failed {
  // Apple answers too many requests with 403.
  if (failure.kind === 'rate-limited' || (failure.kind === 'http' && [403, 429].includes(failure.status)))
    return refuse(
      'The podcast directory has had too many requests from here',
      `Wait a minute and try again, ${OR_BY_FEED}.`,
    );
  return refuse(`The podcast directory did not answer: ${explain(failure).message}`, `Try again later, ${OR_BY_FEED}.`);
}

function listingsIn(bytes: Uint8Array): Listing[] {
  try {
    const { results } = replySchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
    return results.flatMap((result) => (result ? [listingOf(result)] : []));
  } catch {
    throw refuse(
      'The podcast directory sent something other than a list of podcasts',
      `Try again later, ${OR_BY_FEED}.`,
    );
  }
}

function* query(environment: Environment, path: string, parameters: Record<string, string>): Job<Listing[]> {
  const base = webUrl(readVariable(environment, ADDRESS_VARIABLE) || APPLE);
  if (!base)
    throw refuse(`${ADDRESS_VARIABLE} is no http:// or https:// URL`, `Set it to one such as ${APPLE}, or unset it.`);
  const search = new URLSearchParams({ media: 'podcast', entity: 'podcast', ...parameters });
  const url = `${base.replace(/\/$/, '')}/${path}?${search}`;
  const client = plainClient(base, environment);
  const fetchOnce = () => get(client, url, COMPRESSED, (reply) => readReply(reply, MAX_REPLY_BYTES, 'Its reply'));
  const outcome = yield* attempt(retrying(client, fetchOnce));
  if (outcome.failure) throw unanswered(outcome.failure);
  return listingsIn(outcome.value);
}

export function searchDirectory(environment: Environment, words: string): Job<Listing[]> {
  return query(environment, 'search', { term: words, limit: String(MAX_RESULTS) });
}

export function* feedOfAppleId(environment: Environment, id: string): Job<string> {
  const [listing] = yield* query(environment, 'lookup', { id });
  if (!listing) {
    throw refuse(
      `The podcast directory has no podcast with the id ${id}; it may have been taken off`,
      `Look for it with \`seance search NAME\`, ${OR_BY_FEED}.`,
    );
  }
  if (listing.url) return listing.url;
  throw refuse(
    `The podcast directory lists no feed for "${listing.title}"`,
    'It may be for subscribers of one app only. Look for an RSS link on its web site, or ask the publisher.',
  );
}
