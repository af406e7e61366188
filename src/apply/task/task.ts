import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Stage } from '../../events.js';
import { Failed } from '../../failure/failure.js';
import { type Entry, type EpisodeEntry, factsOf } from '../../library/ledger.js';
import type { Client } from '../../net/client.js';
import type { Coalescer } from '../../net/coalesce.js';
import type { Hosts } from '../../net/hosts.js';
import type { EpisodePlan, PodcastPlan, Step } from '../../plan/plan.js';
import type { Journal } from '../../store/journal.js';
import type { ConfigMark } from '../../store/other-configs.js';
import { ask, type Job, report } from '../../world/job.js';
import type { FileInfo } from '../../world/protocol.js';

/** What all the jobs of one run share. */
export interface Run {
  config: Config;
  journal: Journal;
  /** Names this config in the ledger. */
  mark: ConfigMark;
  /** The histories that another config still has, by id. */
  others: ReadonlyMap<string, string>;
  /** The ids of held episodes that the user asked to fetch anew. No plan can ask for that. */
  again: ReadonlySet<string>;
  /** By podcast, its episodes' ids by their audio. Gathered on first use. */
  sounds: Map<string, Map<string, string[]>>;
  /** The podcasts in which a download has turned out to be an episode that the library had. */
  rejoined: Set<string>;
  /** The folders whose names are known to outlast a power cut. */
  flushedFolders: Set<string>;
  /** Covers, chapters and transcripts. */
  extras: Coalescer<Uint8Array>;
  /** Kept apart, so that trouble with a cover never holds up audio from the same host. */
  extraHosts: Hosts;
  downloadedBytes: number;
  /** The paths that cannot be adopted, since they are ours already. Gathered on first use. */
  ownedPaths?: Set<string>;
}

/** The steps of one episode, or of the podcast itself. */
export interface Task {
  run: Run;
  client: Client;
  plan: PodcastPlan;
  episode?: EpisodePlan | undefined;
  steps: Step[];
  /** The steps that turned out to have something to do. */
  done: Stage[];
}

export interface EpisodeTask extends Task {
  episode: EpisodePlan;
}

export function isEpisodeTask(task: Task): task is EpisodeTask {
  return task.episode !== undefined;
}

export function* begin(task: Task, op: Stage): Job<void> {
  task.done.push(op);
  yield* report({ type: 'step', op });
}

export function stale(detail: string): Failed {
  return new Failed({ kind: 'stale', detail });
}

export function placeOf({ run }: Task, path: string): string {
  return join(run.config.library, path);
}

export function* statIn(task: Task, path: string | undefined): Job<FileInfo | null> {
  return path === undefined ? null : yield* ask('stat', { path: placeOf(task, path) });
}

export function entryOf({ run, plan, episode }: Task): Entry | undefined {
  return run.journal.ledger.get(plan.id, episode?.id);
}

export function episodeEntryOf({ run, plan, episode }: EpisodeTask): EpisodeEntry {
  return (
    run.journal.ledger.episodesOf(plan.id).get(episode.id) ?? {
      podcast: plan.id,
      episode: episode.id,
      ...factsOf(episode),
    }
  );
}
