import type { Podcast } from '../config/config.js';
import { matchTitles } from '../config/patterns.js';
import { type Candidate, leftOutOf, newestFirst, type Selector, wantsNothing } from '../config/selection.js';
import type { EpisodeEntry, SelectionFacts } from '../library/ledger.js';
import { hasPlannedLayout } from '../plan/entries.js';
import { type EpisodePlan, stepsOf } from '../plan/plan.js';
import { ask, type Job } from '../world/job.js';
import { statIn, type Task } from './task/task.js';

// A plan may be old, edited or filtered, so what it removes is judged again by the config and the library of the moment.

export interface Pruning {
  /** The episodes that must stay for now: one of the newest for each replacement that did not arrive. */
  heldBack: ReadonlySet<EpisodePlan>;
  /** Why this episode may not be removed, if it may not. */
  objectionTo: (episode: EpisodePlan) => string | undefined;
}

function* selectorFor(podcast: Podcast, entries: EpisodeEntry[]): Job<Selector> {
  const titles = [...new Set(entries.flatMap(({ title, original }) => [title, original?.title ?? title]))];
  const verdicts = new Map<RegExp[], Map<string, boolean>>();
  for (const patterns of [podcast.selection.match, podcast.selection.exclude]) {
    if (patterns) verdicts.set(patterns, yield* matchTitles(patterns, titles));
  }
  return {
    podcast,
    nowMs: yield* ask('now'),
    matches: (patterns, title) => verdicts.get(patterns)?.get(title) === true,
  };
}

/** The ids that the selection rejects by both today's facts and those that each episode was fetched with. */
function* rejectedIds(task: Task, going: ReadonlySet<string>): Job<Set<string>> {
  const { podcast } = task.client;
  // Those that stay come first, and so win among equal dates, as they did in the feed.
  const entries = [...task.run.journal.ledger.episodesOf(task.plan.id).values()]
    .filter(({ sameAs }) => !sameAs)
    .sort((a, b) => Number(going.has(a.episode)) - Number(going.has(b.episode)));
  const present = new Set<EpisodeEntry>();
  for (const entry of entries) {
    const staysGone = entry.declined || (entry.audio && podcast.deleted === 'skip');
    if (staysGone || (yield* statIn(task, entry.audio?.path))) present.add(entry);
  }
  const candidatesBy = (factsOf: (entry: EpisodeEntry) => SelectionFacts) =>
    entries.map((entry): Candidate => ({ id: entry.episode, facts: factsOf(entry), takesPlace: present.has(entry) }));
  const selector = yield* selectorFor(podcast, entries);
  const today = candidatesBy((entry) => entry);
  const leftOutToday = leftOutOf(today, selector);
  if (wantsNothing(today, leftOutToday, selector)) return new Set();
  const leftOutAsRecorded = leftOutOf(
    candidatesBy((entry) => entry.original ?? entry),
    selector,
  );
  return new Set([...leftOutToday.keys()].filter((id) => leftOutAsRecorded.has(id)));
}

function objectionToAll({ run, client: { podcast }, plan }: Task): string | undefined {
  if (!podcast.prune) return '`prune` is off for this podcast';
  if (podcast.paused) return 'this podcast is paused';
  if (run.others.has(plan.id)) return "this podcast's files belong to another config";
  return hasPlannedLayout(podcast, plan) ? undefined : "this podcast's `name` or `path` has changed";
}

/** Judges the removals of one podcast, any of whose tasks may be given. */
export function* judgeRemovals(task: Task): Job<Pruning> {
  const { plan, run } = task;
  const known = run.journal.ledger.episodesOf(plan.id);
  const going = plan.episodes.filter((episode) => stepsOf(episode, 'remove').length > 0);
  // Two of its episodes have turned out to be one, so the plan counted wrong.
  if (run.rejoined.has(plan.id)) return { heldBack: new Set(going), objectionTo: () => undefined };
  let absent = 0;
  for (const id of plan.replacements ?? []) if (!(yield* statIn(task, known.get(id)?.audio?.path))) absent++;
  const withAudio = going.filter((episode) => stepsOf(episode, 'remove').some(({ file }) => !file));
  const heldBack = new Set(newestFirst(withAudio, (episode) => episode).slice(0, absent));

  const objection = objectionToAll(task);
  if (objection) return { heldBack, objectionTo: () => objection };
  const rejected = yield* rejectedIds(task, new Set(going.map(({ id }) => id)));
  const waiting = absent > 0 ? going.filter(({ id }) => !rejected.has(id)) : [];
  return {
    heldBack: new Set([...heldBack, ...waiting]),
    objectionTo: ({ id }) => (rejected.has(id) ? undefined : 'the config now wants this episode, or none at all'),
  };
}
