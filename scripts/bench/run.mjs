// npm run bench [-- workload…]. docs/performance.md has the method.
import fs from 'node:fs';
import os from 'node:os';
import { demandTools, measure, shellWords, startNginx } from './machine.mjs';
import { writeSite } from './site.mjs';
import { checkStored, SEANCE, TOOLS } from './tools.mjs';

const MB = 1e6;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function freshFolder(name) {
  const folder = `${host.root}/runs/${name}`;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  return folder;
}

/** Runs the contenders in turn, round after round, and prints how the first compares with each other one. */
function compare(title, contenders, rounds = ROUNDS) {
  const results = Object.keys(contenders).map((name) => ({ name, runs: [] }));
  for (let round = 0; round < rounds; round++) for (const { name, runs } of results) runs.push(contenders[name]());
  console.log(`\n${title}`);
  const timesOf = ({ runs }) => runs.map(({ seconds }) => seconds);
  for (const result of results) {
    const times = timesOf(result);
    const spread = `(${Math.min(...times).toFixed(3)} to ${Math.max(...times).toFixed(3)})`;
    const peak = Math.max(...result.runs.map(({ megabytes }) => megabytes)).toFixed(0);
    const ratio =
      result === results[0]
        ? ''
        : `${results[0].name} takes ${(median(timesOf(results[0])) / median(times)).toFixed(3)}× this`;
    console.log(
      `  ${result.name.padEnd(16)}${median(times).toFixed(3).padStart(8)} s ${spread.padEnd(20)}${peak.padStart(4)} MB peak   ${ratio}`,
    );
  }
}

function firstSync(tool, site, wrap = (commands) => commands) {
  return () => {
    const folder = freshFolder('first');
    const result = measure(folder, wrap(TOOLS[tool](folder, site)));
    checkStored(tool, folder, site);
    return result;
  };
}

function idleSync(tool, site) {
  const folder = freshFolder(`${tool}-${site.feedUrls.length}`);
  const commands = TOOLS[tool](folder, site);
  measure(folder, commands);
  checkStored(tool, folder, site);
  return () => measure(folder, commands);
}

const forEachTool = (tools, contender) => Object.fromEntries(tools.map((tool) => [tool, contender(tool)]));

const WORKLOADS = {
  idle() {
    const site = writeSite(host, 'idle', { feeds: 20, episodes: 100, size: 2000 });
    compare(
      'Nothing to do: 20 feeds of 100 episodes',
      forEachTool(['seance', 'gpo'], (tool) => idleSync(tool, site)),
      ROUNDS * 3,
    );
  },
  slow() {
    const site = writeSite(host, 'slow', { feeds: 8, episodes: 3, size: 4 * MB, coverBytes: 200_000 });
    compare(
      'Slow hosts: 8 feeds of 3 episodes, 4 MB each',
      forEachTool(['seance', 'curl', 'gpo'], (tool) => firstSync(tool, site)),
    );
  },
  bulk() {
    const site = writeSite(host, 'bulk', { feeds: 1, episodes: 20, size: 50 * MB, coverBytes: 200_000 });
    compare(
      'Bulk: 20 episodes of 50 MB',
      forEachTool(['seance', 'curl', 'gpo'], (tool) => firstSync(tool, site)),
    );
  },
  huge() {
    for (const format of ['mp3', 'm4a']) {
      const site = writeSite(host, format, { feeds: 1, episodes: 1, size: 2000 * MB, format, coverBytes: 200_000 });
      compare(`One ${format} episode of 2 GB`, { seance: firstSync('seance', site) }, Math.min(ROUNDS, 3));
      fs.rmSync(`${host.root}/www/${format}`, { recursive: true });
    }
  },
  large() {
    const sized = (feeds) =>
      idleSync('seance', writeSite(host, `large-${feeds}`, { feeds, episodes: 500, size: 1000 }));
    compare('Nothing to do: feeds of 500 episodes', { '200 feeds': sized(200), '50 feeds': sized(50) });
  },
  growth() {
    const sites = [10_000, 2500].map((episodes) => [
      `${episodes} items`,
      writeSite(host, `growth-${episodes}`, { feeds: 1, episodes, size: 2000 }),
    ]);
    const each = (contender) => Object.fromEntries(sites.map(([name, site]) => [name, contender(site)]));
    const firstPlan = (site) => () => {
      const folder = freshFolder('first');
      TOOLS.seance(folder, site);
      return measure(folder, [[...SEANCE, 'plan']]);
    };
    const onTerminal = ([command]) => [['script', '-qec', shellWords(command), '/dev/null']];
    compare('First plan of one feed', each(firstPlan));
    compare(
      'First sync of small episodes, with the live display',
      each((site) => firstSync('seance', site, onTerminal)),
      Math.min(ROUNDS, 3),
    );
  },
  help() {
    const run = (command) => () => measure(host.root, [command], { flush: false });
    compare(
      'Start-up',
      { 'seance --help': run([...SEANCE, '--help']), 'node -e 0': run([process.execPath, '-e', '0']) },
      ROUNDS * 8,
    );
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
if (!chosen.every((name) => Object.hasOwn(WORKLOADS, name))) {
  console.error(`The workloads are ${Object.keys(WORKLOADS).join(', ')}.`);
  process.exit(1);
}
demandTools();
const root = fs.mkdtempSync(`${os.tmpdir()}/seance-bench-`);
const host = { root, ...(await startNginx(root)) };
try {
  console.log(
    `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}. Medians, with the range.`,
  );
  for (const name of chosen) WORKLOADS[name]();
} finally {
  host.stop();
  fs.rmSync(root, { recursive: true, force: true });
}
