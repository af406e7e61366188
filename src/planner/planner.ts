import type { PodcastPlan } from '../plan/plan.js';
import { adopt } from './adoption/adopt.js';
import type { Placed } from './episode.js';
import { type Planning, withEvidence } from './evidence.js';
import type { PodcastInput } from './input.js';
import { episodePlansOf, podcastPlanOf } from './output.js';
import { claimWork } from './rules/claim.js';
import { commandWork } from './rules/command.js';
import { downloadWork } from './rules/download.js';
import { moveWork } from './rules/move.js';
import { podcastFileSteps } from './rules/podcast-files.js';
import { removalWork } from './rules/removal.js';
import { restoreWork } from './rules/restore.js';
import type { Rule } from './rules/rule.js';
import { sidecarWork } from './rules/sidecars.js';
import { retagWork } from './rules/tags.js';
import { decide } from './stages/decide.js';
import { identify } from './stages/identify.js';
import { locate } from './stages/locate.js';
import { Placement } from './stages/place.js';
import { followRenamed, recover } from './stages/recover.js';
import { select } from './stages/select.js';
import { warningsAbout } from './warnings.js';

/** An episode's steps come in this order. */
const RULES: Rule[] = [
  claimWork,
  moveWork,
  restoreWork,
  downloadWork,
  retagWork,
  sidecarWork,
  commandWork,
  removalWork,
];

export interface Planned {
  /** It holds nothing that may be a secret: no URL, and no notes. */
  plan: PodcastPlan;
  episodes: Placed[];
}

/** The difference between one podcast's config and the disk. */
export function* planPodcast(given: Omit<PodcastInput, 'warn'>): Planning<Planned> {
  const warnings = [...given.warnings];
  function* stage<From, To>(run: (episodes: From, input: PodcastInput) => To, episodes: From): Planning<To> {
    const outcome = yield* withEvidence(given.disk, () => {
      const said: string[] = [];
      return { said, result: run(episodes, { ...given, warn: (message) => void said.push(message) }) };
    });
    warnings.push(...outcome.said);
    return outcome.result;
  }

  const identified = identify(given);
  const located = yield* stage(locate, identified);
  const recovered = yield* stage(recover, located);
  const { episodes: adopted, unmatched } = yield* stage(adopt, recovered);
  const selected = yield* stage(select, adopted);
  const followed = yield* stage(followRenamed, selected);
  const decided = yield* stage(decide, followed);
  const { placed, work, names } = yield* stage((episodes, input) => {
    const placement = new Placement(episodes, input);
    const withPaths = placement.placeAll();
    // Sidecars take their names after the audio, and from the same stock.
    const isRecovering = episodes.some(({ file }) => file?.claim === 'unrecorded');
    const ruleInput = { ...input, placement, isRecovering };
    for (const warning of warningsAbout(withPaths, input)) input.warn(warning);
    return {
      placed: withPaths,
      work: { episodes: episodePlansOf(withPaths, RULES, ruleInput), steps: podcastFileSteps(withPaths, ruleInput) },
      names: placement.given,
    };
  }, decided);

  for (const name of names) given.owners.promised.add(name);
  return { plan: { ...podcastPlanOf(placed, work, { ...given, warnings }), unmatched }, episodes: placed };
}
