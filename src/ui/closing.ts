import { groupBy } from '../collections.js';
import type { Event, Summary } from '../events.js';
import type { Problem } from '../failure/explain.js';
import { count, formatBytes, formatDuration } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import { titleOf } from './board.js';
import type { Paint } from './paint.js';

const MAX_LISTED = 20;
/** Holds the place of an episode's id in advice, so that one `seance skip` serves a podcast's dead links. */
const EPISODE_IDS = '\0';

export function problemText({ message, advice }: Problem, paint: Paint): string {
  return `${paint('red', 'error:')} ${message}${message.includes('\n') ? '' : '.'}\n${advice}\n`;
}

export function warningLine(event: Event & { type: 'warning' }, paint: Paint): string {
  return `${paint('yellow', 'warning:')} ${event.podcast ? `${titleOf(event)}: ` : ''}${oneLine(event.message)}\n`;
}

/** Each failure with its cause, and once for all that share it, what to do. */
export function failuresText(failures: (Event & { type: 'failed' })[], paint: Paint): string {
  const groups = Array.from(
    groupBy(failures, ({ problem, episodeId }) =>
      episodeId ? problem.advice.replace(episodeId, EPISODE_IDS) : problem.advice,
    ),
    ([sharedAdvice, group]) => {
      const listed = group.slice(0, MAX_LISTED);
      const advice = sharedAdvice.replace(EPISODE_IDS, () => listed.map(({ episodeId }) => episodeId).join(' '));
      const lines = listed.map(
        (event) =>
          `${paint('red', 'error:')} ${event.podcast ? `${titleOf(event)}: ` : ''}${oneLine(event.problem.message)}.\n`,
      );
      const more = group.length > MAX_LISTED ? `       … and ${group.length - MAX_LISTED} more like these.\n` : '';
      return `${lines.join('')}${more}${advice && `       ${oneLine(advice)}\n`}`;
    },
  );
  return groups.join('');
}

export function summaryLine(summary: Summary, elapsedMs: number, paint: Paint): string {
  const { done, skipped, failed, removed, remaining, downloadedBytes, interrupted } = summary;
  const parts = [
    done > 0 ? `${done} done` : '',
    removed > 0 ? `${removed} removed` : '',
    skipped > 0 ? `${skipped} skipped` : '',
    failed > 0 ? paint('red', count(failed, 'failure')) : '',
    remaining > 0 ? `${remaining} left for the next run` : '',
    downloadedBytes > 0 ? `${formatBytes(downloadedBytes)} downloaded` : '',
  ].filter(Boolean);
  const outcome = parts.length > 0 ? `${parts.join(', ')} in ${formatDuration(elapsedMs)}.` : '';
  if (interrupted)
    return `${paint('bold', 'Interrupted.')} ${outcome}${outcome && ' '}Partial work is kept; run again to go on.\n`;
  return `${paint('bold', outcome || 'Nothing to do.')}\n`;
}
