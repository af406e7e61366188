import { explain, sentenceOf } from '../failure/explain.js';
import type { PodcastStatus, Status, TrashStatus } from '../store/status.js';
import type { Finding, Verdict } from '../store/verify.js';
import { count, formatBytes, sum } from '../text/quantity.js';
import { oneLine } from '../text/safe.js';
import type { Paint } from './paint.js';

function statusLines(
  { title, configured, paused, episodes, bytes, newest, partial, onlyHere, trashed, lastError }: PodcastStatus,
  paint: Paint,
): string[] {
  const holding = `${count(episodes, 'episode')}, ${formatBytes(bytes)}${configured ? '' : '; no longer in the config'}${paused ? '; paused' : ''}`;
  return [
    `${paint('bold', oneLine(title))}  ${paint('dim', `(${holding})`)}`,
    newest ? `  newest: ${oneLine(`${newest.date?.slice(0, 10) ?? ''} ${newest.title}`)}` : '',
    partial.episodes > 0
      ? `  partial: ${count(partial.episodes, 'download')}, ${formatBytes(partial.bytes)} so far`
      : '',
    onlyHere > 0 ? `  only here: ${count(onlyHere, 'episode')} that the feed no longer offers` : '',
    trashed > 0 ? `  in the trash: ${count(trashed, 'pruned episode')}` : '',
    lastError ? `  ${paint('red', 'last error:')} ${oneLine(lastError)}` : '',
  ].filter(Boolean);
}

function trashLines({ files, bytes, nextExpiry }: TrashStatus): string[] {
  if (files === 0) return [];
  return [
    `The trash holds ${count(files, 'file')}, ${formatBytes(bytes)}; the oldest goes on ${nextExpiry?.slice(0, 10)}.`,
  ];
}

export function renderStatus({ library, podcasts, trash }: Status, paint: Paint): string {
  const totals = [
    count(podcasts.length, 'podcast'),
    count(
      sum(podcasts, ({ episodes }) => episodes),
      'episode',
    ),
    formatBytes(sum(podcasts, ({ bytes }) => bytes)),
  ];
  const lines = [
    ...podcasts.flatMap((podcast) => statusLines(podcast, paint)),
    paint('bold', `${totals.join(', ')} in ${library}`),
    ...trashLines(trash),
  ];
  return `${lines.join('\n')}\n`;
}

export function renderFindings(findings: Finding[], isMarked: boolean, paint: Paint): string {
  const having = (verdict: Verdict) => findings.filter((finding) => finding.verdict === verdict);
  const list = (verdict: Verdict, label: string) =>
    having(verdict).map(({ record }) => `${label} ${oneLine(record.path)}`);
  const tally = (['intact', 'edited', 'damaged', 'missing', 'unchecked'] as const).flatMap((verdict) =>
    having(verdict).length > 0
      ? [`${having(verdict).length} ${verdict === 'unchecked' ? 'not checked' : verdict}`]
      : [],
  );
  const repair = isMarked
    ? 'Marked. `seance sync` fetches them again, unless `prune` no longer wants them'
    : 'To fetch damaged files again, run `seance verify --mark`, then `seance sync`';
  const lines = [
    ...list('edited', paint('dim', 'edited, not damaged:')),
    ...list('damaged', paint('red', 'damaged:')),
    ...list('missing', paint('red', 'missing:')),
    ...having('unchecked').map(({ record, failure }) =>
      oneLine(`not checked: ${record.path}${failure ? ` (${sentenceOf(explain(failure))})` : ''}`),
    ),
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
