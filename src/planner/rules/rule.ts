import type { Step } from '../../plan/plan.js';
import type { Placed } from '../episode.js';
import type { PodcastInput } from '../input.js';
import type { Placement } from '../stages/place.js';

/** Steps, and why they are needed. */
export interface Work {
  reason: string;
  steps: Step[];
}

export interface RuleInput extends PodcastInput {
  placement: Placement;
  /** The ledger is being rebuilt, so a file that is in the way may be ours. Writing finds out, and never overwrites. */
  isRecovering: boolean;
}

/** Says what one episode needs in one respect. It may ask `input.disk` and warn, and changes no episode. */
export type Rule = (episode: Placed, input: RuleInput) => Work[];
