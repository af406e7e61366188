import type { Plan, PodcastPlan } from '../plan/plan.js';
import { oneLine } from '../text/safe.js';
import { groupsOf, type Row, restOf, type Sign, summaryOf } from './outline.js';
import type { Paint, Style } from './paint.js';

const SIGN_STYLES: Record<Sign, Style> = { '+': 'green', '~': 'yellow', '-': 'red' };

function rowLine(row: Row | number, paint: Paint): string {
  if (typeof row === 'number') return paint('dim', `  … ${row} more (--all lists them)`);
  return `${paint(SIGN_STYLES[row.sign], row.sign)} ${row.label}${row.size && `  ${paint('dim', row.size)}`}`;
}

function podcastLines(podcast: PodcastPlan, paint: Paint, showAll: boolean): string[] {
  const branches = [
    ...(podcast.error ? [[`${paint('red', 'error:')} ${oneLine(podcast.error)}`]] : []),
    ...podcast.warnings.map((warning) => [`${paint('yellow', 'warning:')} ${oneLine(warning)}`]),
    ...groupsOf(podcast, showAll).map(({ heading, total, rows }) => [
      `${heading}  ${paint('dim', `(${total})`)}`,
      ...rows.map((row) => rowLine(row, paint)),
    ]),
  ];
  const rest = restOf(podcast);
  const lines = branches.flatMap((branch, index) => {
    const [fork, stem] = index === branches.length - 1 ? ['└─', '  '] : ['├─', '│ '];
    return branch.map((line, at) => `${paint('dim', at === 0 ? fork : stem)} ${line}`);
  });
  return [paint('bold', oneLine(podcast.title)) + (rest && `  ${paint('dim', `(${rest})`)}`), ...lines];
}

export function renderTree(plan: Plan, paint: Paint, showAll: boolean): string {
  const lines = plan.podcasts.flatMap((podcast) => podcastLines(podcast, paint, showAll));
  return `${lines.join('\n')}${lines.length > 0 ? '\n\n' : ''}${paint('bold', summaryOf(plan))}\n`;
}
