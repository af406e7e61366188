import type { Plan, PodcastPlan } from '../plan/plan.js';
import { oneLine } from '../text/safe.js';
import { type Group, groupsOf, restOf, summaryOf } from './outline.js';
import { unmatchedOf } from './unmatched.js';

/** The zero-width space keeps a title from mentioning a user on a review site. */
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '@': '@&#8203;' };

function asText(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]#!|~$]|:(?=\/\/)|(?<=www)\.|(?<=\])\(/gi, '\\$&')
    .replace(/[&<>@]/g, (char) => ENTITIES[char] ?? char);
}

function table({ heading, total, rows }: Group): string {
  const lines = rows.map((row) =>
    typeof row === 'number' ? `| | … ${row} more | |` : `| \`${row.sign}\` | ${asText(row.label)} | ${row.size} |`,
  );
  return [`| | ${asText(heading)} | ${total} |`, '| --- | --- | ---: |', ...lines].join('\n');
}

function section(podcast: PodcastPlan, showAll: boolean): string[] {
  const rest = restOf(podcast);
  return [
    `### ${asText(podcast.title)}`,
    ...(rest ? [`(${asText(rest)})`] : []),
    ...(podcast.error ? [`> **Error:** ${asText(podcast.error)}`] : []),
    ...podcast.warnings.map((warning) => `> **Warning:** ${asText(warning)}`),
    ...groupsOf(podcast, showAll).map(table),
  ];
}

function unmatchedSection(plan: Plan, showAll: boolean): string[] {
  const { heading, files = [] } = unmatchedOf(plan, showAll) ?? {};
  return [
    asText(heading ?? ''),
    files.length > 0 ? ['| File |', '| --- |', ...files.map((file) => `| ${asText(file)} |`)].join('\n') : '',
  ].filter(Boolean);
}

export function renderMarkdown(plan: Plan, showAll: boolean): string {
  const sections = [
    ...plan.podcasts.flatMap((podcast) => section(podcast, showAll)),
    ...unmatchedSection(plan, showAll),
  ];
  return `${['## Séance plan', `**${summaryOf(plan)}**`, ...sections].join('\n\n')}\n`;
}
