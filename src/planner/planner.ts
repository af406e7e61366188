import { groupBy } from '../collections.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import { sameFacts } from '../library/ledger.js';
import type { EpisodePlan, PodcastPlan } from '../plan/plan.js';
import { count } from '../text/quantity.js';
import { hideSecrets } from '../text/safe.js';
import { adoptByName } from './adoption.js';
import { audioWork, commandWork } from './audio.js';
import type { Draft, Scene, Show } from './draft.js';
import { guidOf } from './history.js';
import { findHoldings, keepKnownFacts } from './holdings.js';
import { identify } from './identity.js';
import { Placement } from './placement.js';
import { recoverByTags } from './recovery.js';
import { isTrustworthy, markUnwanted, removalWork } from './retention.js';
import { newestFirst, select } from './selection.js';
import { showFileSteps } from './show-files.js';
import { type SidecarContext, sidecarWork } from './sidecars.js';

/** Whether the library is worth searching for its file. After a change of layout, the user may have moved it by hand. */
function mayBeElsewhere({ holding, fetches, entry }: Draft, { layout }: Show): boolean {
  return !holding && (fetches || (entry?.audio !== undefined && entry.audio.layout !== layout));
}

function orNothing<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}

function episodePlan(draft: Draft, context: SidecarContext): EpisodePlan | undefined {
  const { show, scene } = context;
  const { id, facts, item, entry, holding, fetches, path } = draft;
  const work = audioWork(draft, show, scene).concat(
    sidecarWork(draft, context),
    commandWork(draft, show),
    removalWork(draft, scene),
  );
  if (work.length === 0) return undefined;
  const reason = (work.find(({ steps }) => /download|remove/.test(steps[0]?.op ?? '')) ?? work[0])?.reason;
  if (!reason || !path) return undefined;
  const inFeed = item && chooseEnclosure(item.enclosures, show.podcast.prefer).bytes;
  const { title, ...otherFacts } = facts;
  const bytes = fetches ? (entry?.partial?.totalBytes ?? inFeed) : holding?.size;
  return { id, title, reason, path, url: undefined, bytes, ...otherFacts, steps: work.flatMap(({ steps }) => steps) };
}

function warningsAbout(drafts: Draft[], spared: number, { feed }: Show): string[] {
  const beyondRepair = drafts.filter(
    ({ holding, item }) => !item && /truncated|damaged/.test(holding?.condition ?? ''),
  );
  return [
    ...(feed?.items.length === 0 ? ['The feed lists no episodes.'] : []),
    ...(spared > 0 ? [`Not pruning ${count(spared, 'file')} that may have been changed or kept on purpose.`] : []),
    ...beyondRepair.map(
      ({ holding }) =>
        `${holding?.path} is ${holding?.condition}, and the feed no longer offers it. Restore it from a backup.`,
    ),
  ];
}

/**
 * The difference between one podcast's config and the disk, with nothing in it that may hold a secret.
 * Returns nothing while evidence is lacking: a rule that guessed would make the next one ask needless questions.
 */
export function planShow(show: Show, scene: Scene): PodcastPlan | undefined {
  const { podcast } = show;
  const { disk, ledger, nowMs } = scene;
  const drafts = identify(show.feed, ledger.episodesOf(show.id), podcast.secrets);
  keepKnownFacts(drafts);
  findHoldings(drafts, show, disk);
  if (disk.isLacking) return undefined;

  const warnings = [...show.warnings];
  select(drafts, podcast, nowMs);
  if (drafts.some((draft) => mayBeElsewhere(draft, show)) || (show.feed && ledger.episodesOf(show.id).size === 0)) {
    recoverByTags(drafts, show, scene);
    if (disk.isLacking) return undefined;
    select(drafts, podcast, nowMs);
    warnings.push(...adoptByName(drafts, show, scene));
  }
  const spared = markUnwanted(drafts, show, scene);
  const placement = new Placement(drafts, show, scene);
  placement.placeAll();
  if (disk.isLacking) return undefined;

  const context = {
    show,
    scene,
    placement,
    warnings,
    isRecovering: drafts.some(({ holding }) => holding?.claim === 'unrecorded'),
  };
  const episodes = newestFirst(
    drafts.map((draft) => episodePlan(draft, context)).filter((episode) => episode !== undefined),
  ).reverse();
  const steps = showFileSteps(drafts, context);
  if (disk.isLacking) return undefined;
  for (const name of placement.given) scene.owners.promised.add(name);

  const busy = new Set(episodes.map(({ id }) => id));
  const leftOut = [
    ...groupBy(
      drafts.filter((draft) => draft.leftOut && (draft.item || draft.holding)),
      (draft) => draft.leftOut ?? '',
    ),
  ];
  const idsOf = (test: (draft: Draft) => unknown) => orNothing(drafts.filter(test).map(({ id }) => id));
  return {
    id: show.id,
    title: show.name,
    source: podcast.source,
    firstName: show.firstName,
    guid: guidOf(show.feed),
    layout: show.layout,
    private: podcast.private || undefined,
    error: show.error,
    warnings: [...warnings, ...warningsAbout(drafts, spared, show)].map((warning) =>
      hideSecrets(warning, podcast.secrets),
    ),
    upToDate: drafts.filter(({ id, holding }) => holding && !busy.has(id)).length,
    leftOut: Object.fromEntries(leftOut.map(([setting, group]) => [setting, group.length] as const).sort()),
    episodes,
    steps: orNothing(steps),
    replacements: episodes.some(({ reason }) => reason === 'unwanted')
      ? idsOf(({ fetches, holding }) => fetches && !holding)
      : undefined,
    refreshed: orNothing(
      drafts
        .filter(({ entry, facts }) => entry && !show.error && !sameFacts(entry, facts))
        .map(({ id, facts }) => ({ id, ...facts })),
    ),
    abandoned: isTrustworthy(show) ? idsOf(({ entry, fetches }) => entry?.partial && !fetches) : undefined,
  };
}
