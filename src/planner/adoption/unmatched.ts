import { hiderOf } from '../../config/hiding.js';
import { aliasOf } from '../../library/origin.js';
import { type PodcastPlan, stepsOf } from '../../plan/plan.js';
import type { Reading } from '../input.js';
import type { Foreign } from './foreign.js';
import { strayNameToShow } from './shown.js';

interface PlannedWith {
  plan: PodcastPlan;
  reading: Reading;
  foreign?: Foreign | undefined;
}

/** The other tools' audio that is in no podcast's own folder, and that none of these plans adopts. */
export function unmatchedElsewhere(planned: PlannedWith[]): string[] | undefined {
  const files = [...new Set(planned.map(({ foreign }) => foreign?.elsewhere ?? []))].flat();
  const [first] = planned;
  if (!first || files.length === 0) return undefined;
  const steps = planned.flatMap(({ plan }) => plan.episodes).flatMap((episode) => stepsOf(episode, 'adopt'));
  const mentioned = new Set([...steps.map(({ from }) => from), ...planned.flatMap(({ plan }) => plan.unmatched ?? [])]);
  const hiders = planned.flatMap(({ reading: { podcast, feed } }) => (podcast.private ? hiderOf(podcast, feed) : []));
  const isMentioned = (path: string) => mentioned.has(path) || mentioned.has(aliasOf(path));
  const paths = files
    .filter(({ path, outside }) => !isMentioned(outside ?? path))
    .map((file) => strayNameToShow(file, first.reading))
    .map((path) => hiders.reduce((text, hide) => hide(text), path));
  return paths.length > 0 ? paths : undefined;
}
