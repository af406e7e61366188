import { pairBy } from '../collections.js';
import { podcastFolder } from '../library/template.js';
import { oneLine } from '../text/safe.js';
import type { Draft, Scene, Show } from './draft.js';
import { adoptId } from './identity.js';
import { type Stray, straysAnywhere, straysUnder } from './strays.js';

function belongsTo(show: Show, { tags, isCut }: Stray, { owners, ledger }: Scene): boolean {
  const { episodeId = '', podcastId = '', album } = tags;
  if (isCut || !/^[0-9a-f]{16}$/.test(episodeId)) return false;
  // The id comes from the feed's address, which may have changed since. Then the name decides.
  return (
    podcastId === show.id ||
    (album === show.name && !owners.configuredIds.has(podcastId) && !ledger.podcasts.has(podcastId))
  );
}

function claim(draft: Draft, { path, size, tags }: Stray, show: Show): void {
  // A file that left its recorded path, or has a title that is not the feed's, may be the user's work.
  const isEdited = draft.entry?.audio !== undefined || tags.title !== draft.facts.title;
  draft.holding = { path, size, layout: show.layout, condition: isEdited ? 'edited' : 'whole', claim: 'unrecorded' };
}

function draftFromTags({ tags }: Stray): Draft {
  const date =
    /^\d{4}-\d\d-\d\d$/.test(tags.date ?? '') && Date.parse(tags.date ?? '') ? `${tags.date}T00:00:00Z` : undefined;
  return { id: tags.episodeId ?? '', facts: { title: oneLine(tags.title ?? '') || 'Untitled', date } };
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
  for (const stray of strays.filter((each) => belongsTo(show, each, scene))) {
    const id = stray.tags.episodeId ?? '';
    const draft = byId.get(id);
    if (!draft) unmatched.set(id, unmatched.get(id) ?? stray);
    else if (!draft.holding && !draft.entry?.pruned) claim(draft, stray, show);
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
