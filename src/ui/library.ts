import type { PodcastStatus } from '../store/status.js';
import type { Finding, Verdict } from '../store/verify.js';
import { count, formatBytes, sum } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import type { Paint } from './paint.js';

function statusLines(
  { title, configured, episodes, bytes, newest, partial, lastError }: PodcastStatus,
  paint: Paint,
): string[] {
  const holding = `${count(episodes, 'episode')}, ${formatBytes(bytes)}${configured ? '' : '; no longer in the config'}`;
  return [
    `${paint('bold', oneLine(title))}  ${paint('dim', `(${holding})`)}`,
    newest ? `  newest: ${oneLine(`${newest.date?.slice(0, 10) ?? ''} ${newest.title}`)}` : '',
    partial.episodes > 0
      ? `  partial: ${count(partial.episodes, 'download')}, ${formatBytes(partial.bytes)} so far`
      : '',
    lastError ? `  ${paint('red', 'last error:')} ${oneLine(lastError)}` : '',
  ].filter(Boolean);
}

export function renderStatus(library: string, podcasts: PodcastStatus[], paint: Paint): string {
  const totals = [
    count(podcasts.length, 'podcast'),
    count(
      sum(podcasts, ({ episodes }) => episodes),
      'episode',
    ),
    formatBytes(sum(podcasts, ({ bytes }) => bytes)),
  ];
  return `${[...podcasts.flatMap((podcast) => statusLines(podcast, paint)), paint('bold', `${totals.join(', ')} in ${library}`)].join('\n')}\n`;
}

export function renderFindings(findings: Finding[], isMarked: boolean, paint: Paint): string {
  const having = (verdict: Verdict) => findings.filter((finding) => finding.verdict === verdict);
  const list = (verdict: Verdict, label: string) =>
    having(verdict).map(({ record }) => `${label} ${oneLine(record.path)}`);
  const tally = (['intact', 'edited', 'damaged', 'missing'] as const).flatMap((verdict) =>
    having(verdict).length > 0 ? [`${having(verdict).length} ${verdict}`] : [],
  );
  const repair = isMarked
    ? 'Marked. `seance sync` fetches them again, unless `prune` no longer wants them'
    : 'To fetch damaged files again, run `seance verify --mark`, then `seance sync`';
  const lines = [
    ...list('edited', paint('dim', 'edited, not damaged:')),
    ...list('damaged', paint('red', 'damaged:')),
    ...list('missing', paint('red', 'missing:')),
    paint('bold', tally.length > 0 ? `Verified: ${tally.join(', ')}.` : 'The ledger lists no files to verify.'),
    ...(having('damaged').length > 0 ? [`${repair}; each old file stays until its new one is whole.`] : []),
    ...(having('missing').length > 0
      ? [
          '`seance sync` restores missing files that the feed still offers and the config still wants; `seance verify --mark` forgets the rest.',
        ]
      : []),
  ];
  return `${lines.join('\n')}\n`;
}
