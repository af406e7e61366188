import { expect, test } from 'vitest';
import { mp3 } from '../../fixtures/mp3.mjs';
import { gpodderLibrary } from '../support/other-tools.ts';
import { randomFrom } from '../support/seeds.ts';
import { checkAlways, checkConverges, stage } from './invariants.ts';
import { LIBRARY } from './machine.ts';
import { fingerprintOf, putAtHome, titled } from './other-tools.ts';

/** One episode that the feed has dropped, one that it lists, and one that was deleted. */
function fromGpodder(audio) {
  return (machine) => {
    const [dropped, listed, deleted] = [1, 2, 3].map((number) =>
      machine.host.episode(number, { body: mp3(number, 2000) }),
    );
    const url = machine.host.feed([deleted, listed]);
    const episodes = [dropped, listed, { ...deleted, state: 'deleted' }];
    const { tables, files } = gpodderLibrary([{ url, title: 'Old name', episodes }]);
    putAtHome(machine, { 'gPodder/Database': JSON.stringify(tables) });
    if (audio === LIBRARY) for (const [path, bytes] of Object.entries(files)) machine.put(path, bytes);
    else putAtHome(machine, files, 'gPodder/Downloads');
    machine.configure({ url, adopt: { from: '/home/gPodder', audio } });
  };
}

test.each(
  Object.entries({
    'copying from gPodder': fromGpodder('/home/gPodder/Downloads'),
    "renaming gPodder's files in place": fromGpodder(LIBRARY),
    'renaming files with no records'(machine) {
      const listed = machine.host.episode(2, { body: mp3(2, 3000) });
      machine.put('Talk/night_radio/x.mp3', listed.body);
      machine.put('Talk/night_radio/y.mp3', titled('Dropped', mp3(1, 5000), 1));
      machine.configure({ url: machine.host.feed([listed]), adopt: true });
    },
  }),
)('dying at every Action of %s costs no file and no download', async (_, scenario) => {
  const { machine, ...expected } = await stage(scenario, 1);
  const theirs = fingerprintOf(machine.disk.files('/home/gPodder'));
  const deaths = new Map();
  await machine.sync({
    beforeStep: ({ disk }) => void (deaths.has(disk.version) || deaths.set(disk.version, machine.snapshot())),
  });
  expect(deaths.size).toBeGreaterThan(20);

  for (const [moment, dead] of deaths) {
    for (const kind of ['kill', 'power cut']) {
      const survivor = Object.assign(dead.snapshot(), { random: randomFrom(`${moment}`) });
      if (kind === 'power cut') survivor.disk.cutPower(survivor.random);
      try {
        checkAlways(survivor, expected);
        expect(await checkConverges(survivor, expected), 'audio bytes fetched').toBe(0);
        expect(fingerprintOf(survivor.disk.files('/home/gPodder'))).toEqual(theirs);
      } catch (error) {
        error.message = `After a ${kind} at change ${moment}: ${error.message}`;
        throw error;
      }
    }
  }
});
