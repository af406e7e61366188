import { groupBy } from '../collections.js';
import { nameOf, safeName } from '../library/names.js';
import { bytesToFetch, type EpisodePlan, type Plan, type PodcastPlan, type Step, stepsOf } from '../plan/plan.js';
import { count, formatBytes, sum } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';

// What the tree and the Markdown both say about a plan, before any styling.

const [SHOWN_FIRST, SHOWN_LAST] = [3, 7];
const TITLE_CHARS_TO_RECOGNISE = 30;

export type Sign = '+' | '~' | '-';

export interface Row {
  sign: Sign;
  label: string;
  size: string;
}

/** Episodes that need the same steps for the same reason. A number among the rows stands for that many left out. */
export interface Group {
  heading: string;
  total: string;
  rows: (Row | number)[];
}

function signOf({ steps }: EpisodePlan): Sign {
  if (steps.some(({ op }) => op === 'remove')) return '-';
  return steps.some(({ op }) => op === 'download' || op === 'adopt' || op === 'restore') ? '+' : '~';
}

function stepName(step: Step): string {
  if (step.op === 'run') return 'run afterDownload';
  if (step.op === 'download' && step.compare) return 'download and compare';
  if (step.op === 'download' && step.offset) return 'resume download';
  return 'file' in step && step.file ? `${step.op} ${step.file.split('.')[0]}` : step.op;
}

function sizeOf(episode: EpisodePlan): string {
  const { bytes } = episode;
  const [download] = stepsOf(episode, 'download');
  if (!download) return bytes === undefined ? '' : formatBytes(bytes);
  if (bytes === undefined) return 'size unknown';
  return download.offset ? `${formatBytes(bytesToFetch(episode))} left of ${formatBytes(bytes)}` : formatBytes(bytes);
}

function rowOf(episode: EpisodePlan): Row {
  const { path, title } = episode;
  const [copied] = stepsOf(episode, 'adopt').filter(({ outside }) => outside);
  const from = (copied ?? stepsOf(episode, 'move').find(({ file }) => !file))?.from;
  const isTitleInName = nameOf(path).includes(safeName(title).slice(0, TITLE_CHARS_TO_RECOGNISE));
  return {
    sign: signOf(episode),
    label: oneLine(`${from ? `${from} → ` : ''}${path}${isTitleInName ? '' : ` "${title}"`}`),
    size: sizeOf(episode),
  };
}

export function groupsOf(podcast: PodcastPlan, showAll: boolean): Group[] {
  const alike = groupBy(podcast.episodes, ({ reason, steps }) =>
    oneLine(`${reason}: ${[...new Set(steps.map(stepName))].join(' → ') || 'no steps'}`),
  );
  const groups = Array.from(alike, ([heading, episodes]): Group => {
    const isListedWhole = showAll || episodes.some((episode) => signOf(episode) === '-');
    const hidden = isListedWhole ? 0 : episodes.length - SHOWN_FIRST - SHOWN_LAST;
    const bytes = sum(episodes, bytesToFetch);
    return {
      heading,
      total: count(episodes.length, 'episode') + (bytes > 0 ? `, ${formatBytes(bytes)}` : ''),
      rows:
        hidden > 2
          ? [...episodes.slice(0, SHOWN_FIRST).map(rowOf), hidden, ...episodes.slice(-SHOWN_LAST).map(rowOf)]
          : episodes.map(rowOf),
    };
  });
  const steps = podcast.steps ?? [];
  if (steps.length === 0) return groups;
  const rows = steps.map(
    (step): Row => ({
      sign: '~',
      label: oneLine(step.op === 'move' ? `${step.from} → ${step.to}` : step.path),
      size: '',
    }),
  );
  return [
    ...groups,
    { heading: `podcast files: ${steps.map(stepName).join(', ')}`, total: count(steps.length, 'step'), rows },
  ];
}

/** What is not listed: episodes that need nothing, and those that the selection leaves out. */
export function restOf({ upToDate, leftOut = {}, relinked = [], paused, episodes, error }: PodcastPlan): string {
  const reasons = Object.entries(leftOut).map(([setting, amount]) => `${amount} by ${setting}`);
  const changes = [...new Set(relinked.flatMap(({ changed }) => changed))];
  const parts = [
    paused ? 'paused' : '',
    upToDate ? `${upToDate} up to date` : '',
    relinked.length > 0 ? `${relinked.length} re-linked after a new ${changes.join(', ')}` : '',
    reasons.length > 0 ? `left out: ${reasons.join(', ')}` : '',
  ];
  return oneLine(parts.filter(Boolean).join('; ')) || (episodes.length === 0 && !error ? 'nothing to do' : '');
}

export function summaryOf({ podcasts, summary }: Plan): string {
  const episodes = podcasts.flatMap((podcast) => podcast.episodes);
  const having = (op: Step['op']) => episodes.filter(({ steps }) => steps.some((step) => step.op === op));
  const downloads = having('download');
  const unsized = downloads.filter(({ bytes }) => bytes === undefined).length;
  const size = [
    unsized < downloads.length ? formatBytes(summary.bytes) : '',
    unsized > 0 ? `${unsized} of unknown size` : '',
  ]
    .filter(Boolean)
    .join(', and ');
  const amounts: [number, string][] = [
    [downloads.length, `to download (${size})`],
    [having('adopt').length, 'to adopt'],
    [having('restore').length, 'to restore from the trash'],
    [
      episodes.filter((episode) => signOf(episode) === '~').length +
        podcasts.filter(({ steps }) => steps?.length).length,
      'to change',
    ],
    [having('remove').length, 'to remove'],
  ];
  const work = amounts.filter(([amount]) => amount > 0).map(([amount, what]) => `${amount} ${what}`);
  const refused = podcasts.filter((podcast) => podcast.refused).length;
  const failed = podcasts.filter(({ error }) => error).length - refused;
  if (podcasts.length === 0) return 'Nothing to do: there are no podcasts yet. Add one with `seance add URL`.';
  return (
    (work.length > 0 ? `Plan: ${work.join(', ')}.` : 'Nothing to do.') +
    (failed > 0 ? ` ${count(failed, 'feed')} failed.` : '') +
    (refused > 0 ? ` ${count(refused, 'podcast')} could not be planned.` : '')
  );
}
