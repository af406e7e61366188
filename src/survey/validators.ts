import type { Reply } from '../net/request.js';
import { idOf } from '../text/hash.js';
import type { Headers } from '../world/http-protocol.js';

/** Some hosts answer 304 for ever, so their word is checked this often. */
const FETCH_WHOLE_EVERY_MS = 3 * 24 * 3600_000;
const MAX_VALIDATOR_CHARS = 1000;

/** What lets a host say that a cached page is current. */
export interface Validators {
  /** A hash of the URL that gave them, after redirects. They say nothing about any other. */
  urlId: string;
  etag?: string | undefined;
  lastModified?: string | undefined;
  /** When the page was fetched whole. */
  fetchedMs: number;
  /** The page was seen to change while these stayed the same. */
  areFrozen?: boolean | undefined;
}

export function validatorsOf({ url, headers }: Reply, nowMs: number): Validators {
  const usable = (value: string | undefined) => (value && value.length <= MAX_VALIDATOR_CHARS ? value : undefined);
  const [etag, lastModified] = [usable(headers.etag), usable(headers['last-modified'])];
  return { urlId: idOf(url), etag, lastModified, fetchedMs: nowMs };
}

export function areSame(a: Validators, b: Validators): boolean {
  return a.urlId === b.urlId && a.etag === b.etag && a.lastModified === b.lastModified;
}

/** The clock may also have been set back. */
export function areOverdue({ fetchedMs }: Validators, nowMs: number): boolean {
  return Math.abs(nowMs - fetchedMs) > FETCH_WHOLE_EVERY_MS;
}

/** Whether to write a page that reads as before, for the sake of the validators that came with it. */
export function areWorthStoring(fresh: Validators, stored: Validators): boolean {
  if (!fresh.etag && !fresh.lastModified) return Boolean(stored.etag ?? stored.lastModified);
  // A host with no ETag often gives the time of each reply as Last-Modified, and that is no news.
  const isNews = fresh.urlId !== stored.urlId || fresh.etag !== stored.etag;
  const isRealDate = fresh.fetchedMs - Date.parse(fresh.lastModified ?? '') > 60_000;
  return isNews || (isRealDate && !areSame(fresh, stored)) || areOverdue(stored, fresh.fetchedMs);
}

/** The headers that ask `url` for the page only if it has changed. */
export function conditionsFor(url: string, validators: Validators | undefined): Headers {
  if (!validators || validators.areFrozen || validators.urlId !== idOf(url)) return {};
  const { etag, lastModified } = validators;
  return { ...(etag && { 'if-none-match': etag }), ...(lastModified && { 'if-modified-since': lastModified }) };
}
