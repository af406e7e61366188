import { pairBy } from '../collections.js';
import { stemOf } from '../library/names.js';
import { podcastFolder, renderStem } from '../library/template.js';
import { judgeByStamp } from '../media/stamp.js';
import { oneLine } from '../text/safe.js';
import type { Draft, Scene, Show } from './draft.js';
import { adoptId } from './identity.js';
import { TAGGED_ID } from './lost-history.js';
import { suffixFor } from './placement.js';
import { type Stray, straysAnywhere, straysUnder } from './strays.js';

/** Whether a file is where the config would put it. One that is not may be a copy that the user keeps. */
function isInPlace({ id, facts }: Draft, { path, tags }: Stray, { podcast, name }: Show): boolean {
  const stems = [facts.title, tags.title ?? ''].flatMap((title) =>
    [0, 1].map((attempt) => renderStem(podcast.template, name, { ...facts, title }, suffixFor(id, attempt))),
  );
  return stems.includes(stemOf(path));
}

function claim(draft: Draft, stray: Stray, show: Show): void {
  // With no item, too little is known of an episode to say whether the selection wants it.
  const condition = draft.item && isInPlace(draft, stray, show) ? judgeByStamp(stray).condition : 'edited';
  if (draft.holding && (draft.holding.condition !== 'edited' || !draft.holding.claim || condition === 'edited')) return;
  draft.holding = { path: stray.path, size: stray.size, layout: show.layout, condition, claim: 'unrecorded' };
}

function draftFromTags({ tags }: Stray): Draft {
  const date =
    /^\d{4}-\d\d-\d\d$/.test(tags.date ?? '') && Date.parse(tags.date ?? '') ? `${tags.date}T00:00:00Z` : undefined;
  return {
    id: tags.episodeId ?? '',
    facts: { title: oneLine(tags.title ?? '') || 'Untitled', date, season: tags.season, number: tags.episode },
  };
}

/** Recognises our own files by the id in their tags, after the ledger was lost or the user renamed one. */
export function recoverByTags(drafts: Draft[], show: Show, scene: Scene): void {
  const isUnknown = scene.ledger.episodesOf(show.id).size === 0;
  const strays = [
    ...straysUnder(podcastFolder(show.podcast.template, show.name).folder, scene),
    ...(isUnknown ? straysAnywhere(scene) : []),
  ];
  const byId = new Map(drafts.map((draft) => [draft.id, draft]));
  const unmatched = new Map<string, Stray>();
  for (const stray of strays.filter(({ tags }) => tags.podcastId === show.id && TAGGED_ID.test(tags.episodeId ?? ''))) {
    const id = stray.tags.episodeId ?? '';
    const draft = byId.get(id);
    if (!draft) unmatched.set(id, unmatched.get(id) ?? stray);
    else if (!draft.entry?.pruned) claim(draft, stray, show);
  }
  const unheld = drafts.filter(({ entry, holding }) => !entry && !holding);
  const alike = pairBy(
    unheld,
    [...unmatched.values()],
    ({ facts }) => `${facts.date?.slice(0, 10)} ${facts.title}`,
    ({ tags }) => `${tags.date} ${tags.title}`,
  );
  // The publisher changed the guids since these files were tagged.
  for (const [draft, stray] of alike) {
    adoptId(draft, stray.tags.episodeId ?? '');
    unmatched.delete(draft.id);
    claim(draft, stray, show);
  }
  for (const stray of unmatched.values()) {
    const draft = draftFromTags(stray);
    claim(draft, stray, show);
    drafts.push(draft);
  }
}
