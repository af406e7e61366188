import type { EpisodePlan, Plan } from './plan.js';

const EPISODES_PER_PART = 16;
/** JSON has no line break inside a string, so only a podcast's own list can look like this. */
const LIST_START = '\n      "episodes": [';
const LIST_END = '\n      ]';

/** These episodes as they stand in a podcast's list, without its brackets. */
function listed(episodes: EpisodePlan[]): string {
  const text = JSON.stringify({ podcasts: [{ episodes }] }, null, 2);
  return text.slice(text.indexOf(LIST_START) + LIST_START.length, text.lastIndexOf(LIST_END));
}

/** The plan as indented JSON. It comes in parts, since the whole text takes several times the plan's memory. */
export function* formatPlan(plan: Plan): Generator<string> {
  const outline = { ...plan, podcasts: plan.podcasts.map((podcast) => ({ ...podcast, episodes: [] })) };
  const [head = '', ...tails] = `${JSON.stringify(outline, null, 2)}\n`.split(`${LIST_START}]`);
  yield head;
  for (const [index, { episodes }] of plan.podcasts.entries()) {
    yield LIST_START;
    for (let at = 0; at < episodes.length; at += EPISODES_PER_PART) {
      yield (at > 0 ? ',' : '') + listed(episodes.slice(at, at + EPISODES_PER_PART));
    }
    yield (episodes.length > 0 ? LIST_END : ']') + tails[index];
  }
}
