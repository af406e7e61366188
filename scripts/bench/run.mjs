// npm run bench [-- workload…]. docs/performance.md has the method.
import fs from 'node:fs';
import os from 'node:os';
import { demandTools, measure, shellWords, startFeedHost, startNginx } from './machine.mjs';
import { compare, ROUNDS } from './report.mjs';
import { benchServe } from './serve.mjs';
import { writeSite } from './site.mjs';
import { checkStored, SEANCE, TOOLS } from './tools.mjs';

const MB = 1e6;

function freshFolder(name) {
  const folder = `${host.root}/runs/${name}`;
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  return folder;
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

/** A tool that has read the site's feeds once, and now checks them again. */
function check(tool, site) {
  const folder = freshFolder(`check-${tool}`);
  const commands = TOOLS[tool](folder, site);
  measure(folder, commands);
  return () => measure(folder, commands, { flush: false });
}

function firstPlan(site) {
  return () => {
    const folder = freshFolder('first');
    TOOLS.seance(folder, site);
    const result = measure(folder, [[...SEANCE, 'plan', '--out', 'plan.json']], { flush: false });
    const { episodes } = JSON.parse(fs.readFileSync(`${folder}/plan.json`, 'utf8')).summary;
    if (episodes !== site.episodeUrls.length) throw new Error(`The plan has ${episodes} episodes`);
    return result;
  };
}

/** A synced library that something has happened to, and the sync that has to find its way again with no download. */
function recovery(podcasts) {
  const site = writeSite(host, `recovery-${podcasts}`, { feeds: podcasts, episodes: 3, size: 1000, hosts: 25 });
  const folder = freshFolder(`recovery-${podcasts}`);
  measure(folder, TOOLS.seance(folder, site));
  const ledger = fs.readFileSync(`${folder}/library/.seance/ledger.jsonl`);
  return (upset) => {
    fs.writeFileSync(`${folder}/library/.seance/ledger.jsonl`, ledger);
    const result = measure(folder, TOOLS.seance(folder, upset(folder, site)));
    checkStored('seance', folder, site);
    return result;
  };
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
    const site = writeSite(host, 'slow', { feeds: 8, hosts: 8, episodes: 3, size: 4 * MB, coverBytes: 200_000 });
    compare(
      'Slow hosts: 8 feeds on 8 hosts, of 3 episodes, 4 MB each',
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
  far() {
    const site = writeSite(host, 'far', { feeds: 100, hosts: 25, episodes: 20, size: 2000, isLive: true });
    compare('Far: 100 feeds on 25 hosts, each answering 304 after 300 ms', {
      seance: check('seance', { ...site, latest: 2 }),
      curl: check('curlFeeds', site),
      newsboat: check('newsboat', site),
    });
  },
  changed() {
    const site = writeSite(host, 'changed', { feeds: 40, hosts: 10, episodes: 300, size: 2000, isLive: true });
    compare('Changed: 40 feeds of 300 items, with a new lastBuildDate in each reply', {
      seance: check('seance', { ...site, latest: 2 }),
      newsboat: check('newsboat', site),
    });
  },
  plan() {
    const sized = (episodes) => writeSite(host, `plan-${episodes}`, { feeds: 1, episodes, size: 2000 });
    const [whole, quarter] = [sized(10_000), sized(2500)];
    const newsboat = () => {
      const folder = freshFolder('first');
      return measure(folder, TOOLS.newsboat(folder, whole), { flush: false });
    };
    compare('First plan of 10,000 items', { seance: firstPlan(whole), newsboat, '2,500 items': firstPlan(quarter) });
  },
  limit() {
    const site = writeSite(host, 'limit', { feeds: 1, episodes: 29_000, size: 2000 });
    const mebibytes = fs.statSync(`${host.root}/www/limit/0.xml`).size / 2 ** 20;
    compare(`First plan of a feed of ${mebibytes.toFixed(1)} MiB`, { seance: firstPlan(site) }, Math.min(ROUNDS, 3));
  },
  large() {
    const sized = (feeds) => {
      const site = writeSite(host, `large-${feeds}`, { feeds, hosts: 25, episodes: 500, size: 1000 });
      const folder = freshFolder(`large-${feeds}`);
      const commands = TOOLS.seance(folder, site);
      const sync = () => measure(folder, commands);
      compare(`First sync of ${feeds} feeds of 500 small episodes`, { seance: sync }, 1);
      checkStored('seance', folder, site);
      return sync;
    };
    compare('Nothing to do: feeds of 500 episodes', { '200 feeds': sized(200), '50 feeds': sized(50) });
  },
  display() {
    const site = writeSite(host, 'display', { feeds: 1, episodes: 2500, size: 2000 });
    const onTerminal = ([command]) => [['script', '-qec', shellWords(command), '/dev/null']];
    const contenders = {
      'on a terminal': firstSync('seance', site, onTerminal),
      'in a pipe': firstSync('seance', site),
    };
    compare('First sync of 2,500 small episodes', contenders, Math.min(ROUNDS, 3));
  },
  recovery() {
    const upsets = {
      'Recovering a lost ledger'(folder, site) {
        fs.rmSync(`${folder}/library/.seance/ledger.jsonl`);
        return site;
      },
      'Changing every URL': (_, site) => ({ ...site, feedUrls: site.feedUrls.map((url) => `${url}?moved`) }),
    };
    const libraries = [2000, 1000, 500].map((podcasts) => [`${podcasts} podcasts`, recovery(podcasts)]);
    for (const [title, upset] of Object.entries(upsets)) {
      const contenders = Object.fromEntries(libraries.map(([name, recover]) => [name, () => recover(upset)]));
      compare(`${title}, with 3 episodes each`, contenders, Math.min(ROUNDS, 3));
    }
  },
  serve: benchServe,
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
const [nginx, feedHost] = [await startNginx(root), await startFeedHost(root)];
const host = { root, port: nginx.port, livePort: feedHost.port };
try {
  console.log(
    `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}. Medians, with the range.`,
  );
  for (const name of chosen) await WORKLOADS[name]();
} finally {
  nginx.stop();
  feedHost.stop();
  fs.rmSync(root, { recursive: true, force: true });
}
