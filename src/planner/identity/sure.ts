import type { EpisodeEntry } from '../../library/ledger.js';
import { timeOf } from '../../library/ledger.js';
import type { Hearing, Listed, Testimony, Witnesses } from './witnesses.js';

// When one item is surely one entry, taken by themselves. To be wrong here loses an episode and mislabels another,
// whereas a doubt costs one download.

/** With fewer items, a feed may be a bulletin that reuses one guid, URL and title for every release. */
export const SEVERAL_ITEMS = 3;
/** How far a date may move on a verdict that only the date had changed: less than a daily bulletin's does. */
const FIRST_DRIFT_TRUST_MS = 20 * 3_600_000;
/** Each further such verdict doubles that, up to this. */
const MAX_DRIFT_TRUST_MS = 30 * 86_400_000;

function countOf(testimonies: Testimony[], wanted: Testimony): number {
  return testimonies.filter((testimony) => testimony === wanted).length;
}

/** A URL with another query counts as the same only beside other witnesses. */
function weighUrl({ url, guid, title, date }: Hearing, hasOwnLink: boolean): Testimony {
  if (url !== 'near') return url;
  if (title === 'same' && date === 'same' && guid !== 'differs') return 'same';
  return hasOwnLink && countOf([guid, title, date], 'same') >= 2 ? 'same' : 'differs';
}

/** Whether the audio has shown that what differs in this item changes while the episode stays the same. */
function isKnownToChange({ facts }: Listed, entry: EpisodeEntry, hearing: Hearing, witnesses: Witnesses): boolean {
  const { guid, url, title, date, size } = hearing;
  if (title !== 'same' || size === 'differs') return false;
  if (entry.kinship === 'moves') return date === 'same';
  if (entry.kinship !== 'drifts' || (url !== 'same' && url !== 'near')) return false;
  if (facts.date === entry.date) return true;
  const trustMs = Math.min(MAX_DRIFT_TRUST_MS, FIRST_DRIFT_TRUST_MS * 2 ** (witnesses.verdictsLike(entry) - 1));
  return guid !== 'differs' && Math.abs(timeOf(facts) - timeOf(entry)) < trustMs;
}

function isSure(hearing: Hearing, hasOwnLink: boolean, isSeveral: boolean): boolean {
  const { guid, title, date, size, hasTellingSize, looksNew } = hearing;
  const url = weighUrl(hearing, hasOwnLink);
  const agreeing = countOf([guid, url, title, date], 'same');
  const differing = countOf([guid, url, title, date], 'differs');
  if (differing === 0) {
    // An undated bulletin shows a new release by its size alone.
    if (size === 'differs' && (title === 'near' || (date === 'silent' && !isSeveral))) return false;
    return agreeing >= 2 || (url === 'same' && (isSeveral || title === 'silent'));
  }
  if (agreeing < 2) return false;
  if (hasTellingSize && (differing === 1 || !looksNew) && (title === 'same' || date === 'same')) return true;
  if (differing > 1) return false;
  if (guid === 'differs')
    return agreeing === 3 || (url === 'same' && size !== 'differs' && (date === 'same' || isSeveral));
  if (url === 'differs') return agreeing === 3;
  if (title === 'differs')
    return url === 'same' && date === 'same' && size !== 'differs' && (guid === 'same' || hasOwnLink);
  if (url !== 'same' || title !== 'same') return false;
  return looksNew ? guid === 'same' && size === 'same' && isSeveral : guid === 'same' || size !== 'differs';
}

/** 0 unless the item is surely this entry, and more for more witnesses. */
export function certaintyOf(listed: Listed, entry: EpisodeEntry, witnesses: Witnesses): number {
  const hearing = witnesses.hear(listed, entry);
  const { guid, url, title, date, size } = hearing;
  // A bulletin may be dated anew once with the same audio, and have new audio the next time.
  const isLearnt = isKnownToChange(listed, entry, hearing, witnesses) && witnesses.hasOwnTitle(listed);
  // The verdict on another listing was about the audio at that URL.
  const isStillThere = !entry.sameAs || url !== 'differs';
  const isSeveral = witnesses.listed.length >= SEVERAL_ITEMS;
  if (!isLearnt && !(isStillThere && isSure(hearing, witnesses.hasOwnLink(listed), isSeveral))) return 0;
  return 1 + 2 * countOf([guid, url, title, date], 'same') + countOf([size], 'same');
}
