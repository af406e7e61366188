import type { Plan, PodcastPlan } from '../plan/plan.js';
import { oneLine } from '../text/safe.js';
import { groupsOf, type Row, restOf, type Sign, summaryOf } from './outline.js';
import type { Paint, Style } from './paint.js';
import { unmatchedLines } from './unmatched.js';
import { NO_WRAP, type Wrap, wrapText } from './wrap.js';

const SIGN_STYLES: Record<Sign, Style> = { '+': 'green', '~': 'yellow', '-': 'red' };

/** A line of a branch: the mark that stands out to the left, and its text. */
type Line = [mark: string, text: string];

function rowLine(row: Row | number, paint: Paint): Line {
  if (typeof row === 'number') return ['  ', paint('dim', `… ${row} more (--all lists them)`)];
  return [`${paint(SIGN_STYLES[row.sign], row.sign)} `, `${row.label}${row.size && `  ${paint('dim', row.size)}`}`];
}

function podcastLines(podcast: PodcastPlan, paint: Paint, showAll: boolean, wrap: Wrap): string[] {
  const note = (label: string, text: string): Line[] => [['', `${label} ${oneLine(text)}`]];
  const branches = [
    ...(podcast.error ? [note(paint('red', 'error:'), podcast.error)] : []),
    ...podcast.warnings.map((warning) => note(paint('yellow', 'warning:'), warning)),
    ...groupsOf(podcast, showAll).map(({ heading, total, rows }): Line[] => [
      ['', `${heading}  ${paint('dim', `(${total})`)}`],
      ...rows.map((row) => rowLine(row, paint)),
    ]),
  ];
  const rest = restOf(podcast);
  const lines = branches.flatMap((branch, index) => {
    const [fork, stem] = index === branches.length - 1 ? ['└─', '  '] : ['├─', '│ '];
    return branch.flatMap(([mark, text], at) =>
      wrap(text, `${paint('dim', at === 0 ? fork : stem)} ${mark}`, `${paint('dim', stem)}   `),
    );
  });
  return [
    ...wrap(paint('bold', oneLine(podcast.title)) + (rest && `  ${paint('dim', `(${rest})`)}`), '', '  '),
    ...lines,
  ];
}

export function renderTree(plan: Plan, paint: Paint, showAll: boolean, wrap: Wrap = NO_WRAP): string {
  const lines = plan.podcasts.flatMap((podcast) => podcastLines(podcast, paint, showAll, wrap));
  const unmatched = unmatchedLines(plan, showAll).map((line) => wrapText(line, wrap));
  const summary = wrap(paint('bold', summaryOf(plan)), '', '');
  return `${[...lines, ...(lines.length > 0 ? [''] : []), ...unmatched, ...summary].join('\n')}\n`;
}
