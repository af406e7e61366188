import { jpeg } from '../../fixtures/mp3.mjs';
import { applyPlan } from '../../src/operations.ts';
import { readEpisodeMemory, readPodcastMemory } from '../../src/store/memory.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';

export const MEMORY = '.seance/memory';
export const COVER = jpeg(1);
export const ABOUT =
  '<description>Stories after dark.</description><language>en-gb</language><itunes:author>The Station</itunes:author>' +
  '<itunes:explicit>false</itunes:explicit><itunes:category text="Fiction"/><itunes:image href="/cover.jpg"/>';

/** Longer than a tag holds, so that only the memory can give the end back. */
export const notesOf = (number) => `<p>Notes on ${number}. ${'More. '.repeat(200)}</p><p>The end of ${number}.</p>`;

/** A machine with a podcast of three episodes that says all it can about itself. Nothing is synced yet. */
export function station(settings = {}, fieldsOf = () => ({})) {
  const machine = new Machine();
  const { host } = machine;
  const cover = host.file('/cover.jpg', COVER);
  const episodes = [1, 2, 3].map((number) => host.episode(number, { notes: notesOf(number), ...fieldsOf(number) }));
  const list = (items, extra = ABOUT) => host.feed(items, { extra });
  const url = list(episodes);
  const configure = (more = {}) => machine.configure({ url, ...settings, ...more }, { network: { retries: 0 } });
  configure();
  return { machine, episodes, cover, url, list, configure };
}

export function forgetCache(machine) {
  machine.delete('../../home/cache');
}

/** The host is gone, and so is the copy of its feed. */
export function endPodcast(machine) {
  machine.host.routes.clear();
  forgetCache(machine);
}

export function syncWith(machine, options) {
  machine.host.requests = [];
  return machine.run((driver, config) => applyPlan(driver, config, options));
}

const ledgerLines = (machine) => machine.read(LEDGER).toString().trim().split('\n').map(JSON.parse);

/** What the library remembers of its one podcast, with the episodes by title. */
export function memoryOf(machine) {
  const lines = ledgerLines(machine);
  const { podcast } = lines.find((line) => line.podcast);
  const titles = new Map(lines.map(({ episode, title }) => [episode, title]));
  return machine.run(async (driver) => {
    const episodes = await driver.run(readEpisodeMemory(LIBRARY, podcast));
    return {
      podcast: await driver.run(readPodcastMemory(LIBRARY, podcast)),
      episodes: Object.fromEntries(Array.from(episodes, ([id, memory]) => [titles.get(id) ?? id, memory])),
    };
  });
}

export function memoryFile(machine, extension) {
  const name = Object.keys(machine.disk.files(`${LIBRARY}/${MEMORY}`)).find((each) => each.endsWith(`.${extension}`));
  return name && `${MEMORY}/${name}`;
}

/** Leaves the library as a version with no memory would have. */
export function forgetMemory(machine) {
  machine.delete(MEMORY);
  const lines = ledgerLines(machine).map((line) => JSON.stringify({ ...line, remembered: undefined }));
  machine.put(LEDGER, `${lines.join('\n')}\n`);
}
