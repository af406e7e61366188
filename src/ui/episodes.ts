import { groupBy } from '../collections.js';
import type { EpisodeState, ListedEpisode, ListedPodcast } from '../planner/listing.js';
import { count, formatBytes } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import type { Paint, Style } from './paint.js';
import type { Wrap } from './wrap.js';

const SHOWN_ON_TERMINAL = 20;
/** Narrower than this, the columns would leave the title no room. */
const MIN_COLUMNS_FOR_TABLE = 100;

const STATE_STYLES: Record<EpisodeState, Style> = {
  held: 'green',
  missing: 'yellow',
  partial: 'yellow',
  damaged: 'red',
  'left-out': 'dim',
  skipped: 'dim',
  deleted: 'dim',
  trashed: 'cyan',
};

type Shown = ListedPodcast & { isPaused?: boolean };

interface View {
  paint: Paint;
  wrap: Wrap;
  /** Absent for a pipe, which gets every episode, each on one line. */
  terminal: { columns: number; showAll: boolean } | undefined;
}

function lengthOf(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${Math.floor(seconds)}s`;
  return minutes < 60 ? `${minutes}m` : `${Math.floor(minutes / 60)}h${String(minutes % 60).padStart(2, '0')}m`;
}

function cellsOf({ date, seconds, bytes, state, leftOut }: ListedEpisode) {
  const hasReason =
    leftOut && (state === 'left-out' || state === 'trashed' || (state === 'held' && leftOut === 'skip'));
  return {
    day: date?.slice(0, 10) ?? 'undated',
    length: seconds ? lengthOf(seconds) : '',
    size: bytes ? formatBytes(bytes) : '',
    state: hasReason ? `${state} (${leftOut})` : state,
  };
}

function tableLines(episodes: ListedEpisode[], { paint, wrap }: View): string[] {
  const rows = episodes.map((episode) => ({ episode, ...cellsOf(episode) }));
  const widthOf = (cell: 'length' | 'size' | 'state') =>
    rows.reduce((most, row) => Math.max(most, row[cell].length), 0);
  const [lengthWidth, sizeWidth, stateWidth] = [widthOf('length'), widthOf('size'), widthOf('state')];
  return rows.flatMap(({ episode, day, length, size, state }) => {
    const facts = `  ${day.padEnd(10)}  ${length.padStart(lengthWidth)}  ${size.padStart(sizeWidth)}  `;
    const lead = `${facts}${paint(STATE_STYLES[episode.state], state.padEnd(stateWidth))}  ${paint('dim', episode.id)}  `;
    return wrap(oneLine(episode.title), lead, ' '.repeat(facts.length + stateWidth + episode.id.length + 4));
  });
}

function stackedLines(episodes: ListedEpisode[], { paint, wrap }: View): string[] {
  return episodes.flatMap((episode) => {
    const { day, length, size, state } = cellsOf(episode);
    const facts = [paint(STATE_STYLES[episode.state], state), length, size, paint('dim', episode.id)].filter(Boolean);
    return [...wrap(oneLine(episode.title), `${day.padEnd(10)}  `, '  '), ...wrap(facts.join('  '), '  ', '  ')];
  });
}

function podcastLines({ title, episodes, isPaused }: Shown, view: View): string[] {
  const { paint, wrap, terminal } = view;
  const states = Array.from(
    groupBy(episodes, ({ state }) => state),
    ([state, alike]) => `${alike.length} ${state}`,
  );
  const totals = count(episodes.length, 'episode') + (states.length > 0 ? `: ${states.join(', ')}` : '');
  const shown = terminal && !terminal.showAll ? episodes.slice(0, SHOWN_ON_TERMINAL) : episodes;
  const hidden = episodes.length - shown.length;
  const isNarrow = terminal && terminal.columns < MIN_COLUMNS_FOR_TABLE;
  return [
    ...wrap(`${paint('bold', oneLine(title))}  ${paint('dim', `(${isPaused ? 'paused; ' : ''}${totals})`)}`, '', '  '),
    ...(isNarrow ? stackedLines(shown, view) : tableLines(shown, view)),
    ...(hidden > 0 ? wrap(paint('dim', `… ${hidden} older (--all, or a pipe to grep, lists them)`), '  ', '  ') : []),
  ];
}

export function renderEpisodes(podcasts: Shown[], view: View): string {
  if (podcasts.length === 0) return 'There are no podcasts yet. Add one with `seance add URL`.\n';
  return podcasts.map((podcast) => `${podcastLines(podcast, view).join('\n')}\n`).join('\n');
}
