import { dirname, join } from 'node:path/posix';
import { applyPlan, listEpisodes, loadConfig, makePlan, readLedger } from '../../src/operations.ts';
import { formatPlan } from '../../src/plan/format.ts';
import { readPlan } from '../../src/plan/parse.ts';
import { withLockedLibrary } from '../../src/store/locked.ts';
import { markDamaged } from '../../src/store/mark.ts';
import { verifyLibrary } from '../../src/store/verify.ts';
import { Driver } from '../../src/world/driver.ts';
import { Catalogue } from '../support/episodes.ts';
import { randomFrom } from '../support/seeds.ts';
import { SimDisk } from './disk.ts';
import { SimWorld } from './world.ts';

// Loaded now, so that no run waits for real time and a seed always replays the same way.
await Promise.all([
  import('../../src/feed/parse.ts'),
  import('../../src/survey/contents.ts'),
  import('../../src/survey/memorize.ts'),
  import('../../src/survey/remember-cover.ts'),
  import('../../src/apply/content.ts'),
]);

export const LIBRARY = '/data/library';
export const LEDGER = '.seance/ledger.jsonl';

/** A simulated computer and podcast host, on which Séance runs again and again. */
export class Machine {
  name = 'nas';
  platform = 'linux';
  configFile = '/home/seance.yaml';
  host = new Catalogue();
  nowMs = Date.UTC(2024, 5, 1);
  mounts = ['/'];
  freeBytes = 1e12;
  variables = {};
  alive = new Set();
  lastPid = 0;
  lastBody = 0;
  commands = [];
  commandStatus = 0;
  /** The last run's events, and everything that any run has shown. */
  events = [];
  shown = [];

  constructor({ seed = 1, ignoresCase = false } = {}) {
    this.random = randomFrom(seed);
    this.disk = new SimDisk(ignoresCase);
    for (const folder of ['/home', '/data']) this.disk.makeFolder(folder);
  }

  /** The machine as a later run would find it, were the process to die now. */
  snapshot() {
    const host = Object.assign(new Catalogue(), { routes: this.host.routes });
    return Object.assign(new Machine(), this, {
      host,
      disk: this.disk.copy(),
      alive: new Set(),
      commands: [...this.commands],
      shown: [],
    });
  }

  configure(podcasts, more = {}) {
    this.disk.write(this.configFile, JSON.stringify({ library: LIBRARY, podcasts: [podcasts].flat(), ...more }));
    this.disk.flushAll();
  }

  put(path, bytes) {
    this.disk.makeFolder(dirname(`${LIBRARY}/${path}`), true);
    this.disk.write(`${LIBRARY}/${path}`, bytes);
    this.disk.flushAll();
  }

  read(path) {
    return this.disk.read(`${LIBRARY}/${path}`);
  }

  delete(path) {
    for (const entry of this.disk.list(join(LIBRARY, path)) ?? []) this.delete(join(path, entry.name));
    this.disk.remove(join(LIBRARY, path));
    this.disk.flushAll();
  }

  /** Takes out of the ledger what version 0.1 did not record of a podcast. */
  forgetOwners() {
    const lines = this.read(LEDGER)
      .toString()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const older = lines.map(({ config, layout, selection, prunes, left, ...rest }) => `${JSON.stringify(rest)}\n`);
    this.put(LEDGER, older.join(''));
  }

  /** The files that a player would see. */
  get files() {
    return Object.fromEntries(Object.entries(this.disk.files(LIBRARY)).filter(([path]) => !/(^|\/)\./.test(path)));
  }

  get paths() {
    return Object.keys(this.files);
  }

  get trash() {
    return this.disk.files(`${LIBRARY}/.seance/trash`);
  }

  get workFiles() {
    return Object.values(this.disk.files(`${LIBRARY}/.seance/work`));
  }

  get emptyFolders() {
    const inside = [...this.disk.names.values()]
      .map(({ path }) => path)
      .filter((path) => path.startsWith(`${LIBRARY}/`));
    return inside.filter((path) => !path.includes('.seance') && this.disk.list(path)?.length === 0);
  }

  get problems() {
    return this.events.filter(({ type }) => type === 'failed').map(({ problem }) => problem);
  }

  get warnings() {
    return this.events.filter(({ type }) => type === 'warning').map(({ message }) => message);
  }

  runCommand(action) {
    this.commands.push(action);
    return { status: this.commandStatus, output: this.commandStatus ? 'it broke' : '' };
  }

  /** One process, from start to exit. Resolves to 'died' if `beforeStep` kills it. */
  async run(work, options = {}) {
    const environment = {
      variables: this.variables,
      platform: this.platform,
      workFolder: '/home',
      homeFolder: '/home',
      configFolder: '/home/config',
      cacheFolder: '/home/cache',
      musicFolder: '/home',
    };
    let died;
    const death = new Promise((resolve) => {
      died = resolve;
    });
    const beforeStep = (world) => {
      const verdict = options.beforeStep?.(world);
      if (verdict === 'die') died('died');
      return verdict;
    };
    const world = new SimWorld(this, this.random, { ...options, beforeStep });
    const events = [];
    Object.assign(this, { events, world });
    this.shown.push(events);
    const driver = new Driver(world, (event) => events.push(event));
    try {
      return await Promise.race([
        death,
        driver.run(loadConfig(environment, this.configFile)).then((config) => work(driver, config)),
      ]);
    } finally {
      this.alive.delete(world.pid);
    }
  }

  /** A plan as a user would save it and read it back. */
  async plan(options) {
    const text = [...formatPlan(await this.run((driver, config) => makePlan(driver, config, options, 'print')))].join(
      '',
    );
    this.shown.push(text);
    return readPlan(text, 'The plan');
  }

  sync(options) {
    return this.apply(undefined, options);
  }

  async episodes() {
    return (await this.run(listEpisodes))[0].episodes;
  }

  apply(plan, options, flags) {
    this.host.requests = [];
    return this.run((driver, config) => applyPlan(driver, config, { plan, ...flags }), options);
  }

  async verify({ mark = false, ...options } = {}) {
    const findings = await this.run(async (driver, config) => {
      const found = await verifyLibrary(driver, config, await driver.run(readLedger(config)));
      if (mark) await withLockedLibrary(driver, config, (journal) => driver.run(markDamaged(journal, found)));
      return found;
    }, options);
    return Object.fromEntries(findings.map(({ record, verdict }) => [record.path, verdict]));
  }
}
