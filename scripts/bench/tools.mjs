// How each tool is set up in an empty folder, and the commands with which it syncs a site into ./library.
import fs from 'node:fs';
import path from 'node:path';
import { measure } from './machine.mjs';

export const SEANCE = [process.execPath, path.resolve('dist/seance.cjs')];

export const TOOLS = {
  seance(folder, { feedUrls, latest = '' }) {
    fs.writeFileSync(
      `${folder}/seance.yaml`,
      `library: library\ndefaults:\n  latest: ${latest}\npodcasts:\n${feedUrls.map((url) => `  - ${url}\n`).join('')}`,
    );
    return [[...SEANCE, 'sync']];
  },
  // curl is handed the episodes' URLs: it reads no feed, tags nothing and records nothing.
  curl: (_folder, { episodeUrls }) => [
    [
      'curl',
      '-sf',
      '--parallel',
      '--parallel-immediate',
      '--parallel-max',
      '8',
      '--create-dirs',
      '--output-dir',
      'library',
      '--remote-name-all',
      ...episodeUrls,
    ],
  ],
  curlFeeds: (_folder, { feedUrls }) => [
    [
      'curl',
      '-sf',
      '--parallel',
      '--parallel-immediate',
      '--parallel-max',
      '100',
      '-H',
      'If-None-Match: "unchanged"',
      ...feedUrls,
    ],
  ],
  // newsboat reads feeds and fetches no episode.
  newsboat(folder, { feedUrls }) {
    fs.writeFileSync(`${folder}/urls`, `${feedUrls.join('\n')}\n`);
    fs.writeFileSync(`${folder}/newsboat.conf`, 'reload-threads 16\n');
    return [['newsboat', '-u', 'urls', '-C', 'newsboat.conf', '-c', 'cache.db', '-x', 'reload']];
  },
  gpo(folder, { feedUrls }) {
    measure(
      folder,
      feedUrls.map((url) => ['gpo', 'subscribe', url]),
    );
    return [
      ['gpo', 'update'],
      ['gpo', 'download'],
    ];
  },
};

export function checkStored(tool, folder, { episodeUrls, length }) {
  const library = `${folder}/library`;
  const stored = fs
    .readdirSync(library, { recursive: true })
    .filter((name) => /\.(mp3|m4a)$/.test(name) && fs.statSync(`${library}/${name}`).size >= length);
  if (stored.length !== episodeUrls.length)
    throw new Error(`${tool} stored ${stored.length} of ${episodeUrls.length} episodes`);
}
