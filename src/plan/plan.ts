import { sum } from '../text/quantity.js';
import type { EpisodePlan, PodcastPlan, Step } from './schema.js';
import { PLAN_VERSION } from './version.js';

export type { EpisodePlan, PodcastPlan, Step };
export type StepOf<Op extends Step['op']> = Extract<Step, { op: Op }>;

export interface Plan {
  formatVersion: typeof PLAN_VERSION;
  summary: {
    /** Episodes with work to do. */
    episodes: number;
    /** Bytes to download, as far as the feeds tell. */
    bytes: number;
    /** All steps; 0 when there is nothing to do. */
    steps: number;
  };
  podcasts: PodcastPlan[];
  /** Another tool's audio that is in no podcast's folder, and that nothing adopts. */
  unmatched?: string[] | undefined;
}

export function stepsOf<Op extends Step['op']>(holder: { steps?: Step[] | undefined }, op: Op): StepOf<Op>[] {
  return (holder.steps ?? []).filter((step): step is StepOf<Op> => step.op === op);
}

export function bytesToFetch(episode: EpisodePlan): number {
  const [download] = stepsOf(episode, 'download');
  return download ? Math.max(0, (episode.bytes ?? 0) - (download.offset ?? 0)) : 0;
}

/** Whether any step needs a URL or text from the feed. */
export function needsContent(plan: PodcastPlan): boolean {
  const needs = (step: Step) =>
    step.op === 'download' || step.op === 'tag' || (step.op === 'write' && step.file !== 'playlist');
  return [plan, ...plan.episodes].some(({ steps }) => steps?.some(needs));
}

export function planOf(podcasts: PodcastPlan[]): Plan {
  const episodes = podcasts.flatMap((podcast) => podcast.episodes);
  const steps = sum([...podcasts, ...episodes], (holder) => holder.steps?.length ?? 0);
  return {
    formatVersion: PLAN_VERSION,
    summary: { episodes: episodes.length, bytes: sum(episodes, bytesToFetch), steps },
    podcasts,
  };
}
