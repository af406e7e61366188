import { describe, expect, test } from 'vitest';
import { readMedia } from '../../src/media/inspect.ts';
import { isAudio, soundOf, workOf } from '../support/episodes.ts';
import { seeds } from '../support/seeds.ts';
import { LIBRARY, Machine } from './machine.ts';
import { numberInTitle, Publisher } from './publisher.ts';

const RUNS = 7;

function tagsOf(file) {
  const reader = readMedia(file.length);
  let step = reader.next();
  while (!step.done) step = reader.next(file.subarray(step.value.start, step.value.end));
  return step.value.tags;
}

/** Someone who edits, reorders and mistypes the config. */
class User {
  main = {};
  /** A second entry for the same feed. */
  phone;

  constructor(random) {
    this.random = random;
  }

  edit() {
    const { random, main } = this;
    const set = (key, values) => Object.assign(main, { [key]: random.pick(values) });
    const edits = {
      latest: () => set('latest', [1, 2, 3, undefined]),
      prune: () => set('prune', [true, true, false]),
      typo: () => set('match', ['Stroy', '1', undefined, undefined]),
      since: () => set('since', ['2024-03-03', '2042-03-03', undefined]),
      name: () => set('name', ['Nights', 'Late', undefined]),
      path: () => set('path', ['{podcast}/{title}', '{podcast}/{year}/{date} {title}', undefined]),
      pause: () => set('paused', [true, false, false]),
      phone: () => Object.assign(this, { phone: this.phone ? undefined : { name: 'Phone', latest: 1, prune: true } }),
      reorder: () => Object.assign(this, { isReversed: !this.isReversed }),
    };
    edits[random.pick(Object.keys(edits))]();
    return JSON.stringify(this.entries(''));
  }

  entries(url) {
    const entries = [this.main, this.phone].filter(Boolean).map((entry) => ({ url, ...entry }));
    return this.isReversed ? entries.toReversed() : entries;
  }
}

function audioOf(machine, publisher) {
  return Object.entries(machine.disk.files(LIBRARY))
    .filter(([path]) => isAudio(path) && !path.startsWith('.seance/work'))
    .map(([path, file]) => ({
      path,
      sound: soundOf(file),
      number: publisher.truth.get(soundOf(file)),
      isTrashed: path.startsWith('.seance'),
      ...tagsOf(file),
    }));
}

function checkAlways(before, after) {
  const gone = before.filter(
    ({ sound, podcastId }) => !after.some((file) => file.sound === sound && file.podcastId === podcastId),
  );
  expect(gone, 'audio that left, and not through the trash').toEqual([]);
  const isMislabelled = ({ title, number }) => (numberInTitle(title) ?? number) !== number;
  expect(after.filter(isMislabelled), "files with another episode's title").toEqual([]);
}

async function live(seed, hasAds, story) {
  const machine = new Machine({ seed });
  const { random } = machine;
  const [publisher, user] = [new Publisher(machine.host, random, { hasAds }), new User(random)];
  story.push(JSON.stringify(publisher, ['window', 'hasGuids', 'statesSize', 'linkStyle']));
  let files = [];
  async function sync() {
    machine.configure(user.entries(publisher.publish()));
    await machine.sync();
    const before = files;
    files = audioOf(machine, publisher);
    story.push(
      `  sync: ${files.map(({ path, number }) => `${number}=${path.replace(/.seance.*\//, 'trash/')}`).join(', ')}`,
    );
    checkAlways(before, files);
    // The only failure that may happen is a refusal to guess.
    expect(machine.problems.filter(({ kind }) => kind !== 'refused')).toEqual([]);
  }

  await sync();
  for (let run = 0; run < RUNS; run++) {
    for (let count = random.below(4); count > 0; count--) story.push(publisher.mangle());
    if (random.chance(0.5)) story.push(user.edit());
    await sync();
    // The user takes the way out that a refusal names.
    if (machine.problems.length > 0) user.main.prune = false;
  }

  user.main = { name: user.main.name, path: user.main.path };
  await sync();
  expect(machine.problems).toEqual([]);
  machine.configure(user.entries(publisher.publish()));
  const plan = await machine.plan();
  expect(plan.summary.steps, workOf(plan).join()).toBe(0);
  const { id } = plan.podcasts.find(({ title }) => title !== 'Phone');
  const held = files.filter(({ podcastId, isTrashed }) => podcastId === id && !isTrashed).map(({ number }) => number);
  expect(held, 'episodes on offer').toEqual(expect.arrayContaining(publisher.offered.map(({ number }) => number)));
  if (!hasAds) expect(held, 'each episode once').toEqual([...new Set(held)]);
}

describe.each([
  ['no ads', false, 60],
  ['other ads each time', true, 30],
])('a mangled feed and a mistyped config, with %s', (_, hasAds, count) => {
  test.each(seeds(count))('lose, miss, double and mislabel nothing (seed %i)', async (seed) => {
    const story = [];
    await live(seed, hasAds, story).catch((error) => {
      error.message += `\n${story.join('\n')}`;
      throw error;
    });
  });
});
