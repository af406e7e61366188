import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { mp3 } from '../../fixtures/mp3.mjs';
import { soundsIn, soundsOf } from '../support/episodes.ts';
import { gpodderLibrary, podgetFiles, sqliteFile } from '../support/other-tools.ts';
import { Sandbox, startHost } from './sandbox.ts';

const PASSWORD = 'hunter2-secret';
const BASIC = `Basic ${btoa(`ann:${PASSWORD}`)}`;

async function writeGpodder(box, podcasts, { downloads = 'gPodder/Downloads', change } = {}) {
  const { tables, files } = gpodderLibrary(podcasts);
  change?.(tables);
  box.write('gPodder/Database', await sqliteFile(tables));
  for (const [name, bytes] of Object.entries(files)) box.write(`${downloads}/${name}`, bytes);
}

/** Every name under a folder, with its size and times. */
function stateOf(box, folder) {
  return ['', ...fs.readdirSync(box.path(folder), { recursive: true }).sort()].map((name) => {
    const { size, mtimeMs, ctimeMs } = fs.statSync(box.path(folder, name));
    return [name, size, mtimeMs, ctimeMs];
  });
}

async function nightRadio() {
  const [box, host] = [new Sandbox(), await startHost()];
  const episodes = host.episodes(3);
  return { box, host, episodes, podcast: { url: host.feed(episodes), title: 'Night Radio', episodes } };
}

const entriesOf = (box) => parse(box.read('seance.yaml')).podcasts;

describe('migrating from gPodder', () => {
  test('takes over all that it has, downloads only the rest, and leaves its folder as it was', async () => {
    const [box, host] = [new Sandbox(), await startHost()];
    const [dropped, kept, deleted, fresh, member, resting] = host.episodes(6, { length: 0 });
    const members = host.feed([member], { path: '/members.xml', title: 'Members' });
    host.routes.get('/members.xml').answer = ({ headers }) =>
      headers.authorization === BASIC ? undefined : { status: 401 };
    await writeGpodder(box, [
      {
        url: host.feed([fresh, deleted, kept]),
        title: 'Night: Radio',
        episodes: [dropped, kept, { ...deleted, state: 'deleted' }, { ...fresh, state: 'new' }],
      },
      { url: members, title: 'Members', login: { username: 'ann', password: PASSWORD }, episodes: [member] },
      { url: host.feed([resting], { path: '/paused.xml' }), title: 'Resting', paused: true, episodes: [resting] },
    ]);
    box.write('gPodder/Downloads/Night_ Radio/voice memo.mp3', mp3('memo'));
    box.write('gPodder/Downloads/Unsubscribed/old.mp3', mp3('old'));
    const before = stateOf(box, 'gPodder');

    const said = await box.ok('migrate gPodder');
    expect(said).toMatch(/Added 3 podcasts.*MEMBERS_PASSWORD.*seance plan/s);
    expect(said + box.read('seance.yaml')).not.toContain(PASSWORD);
    expect(host.requests).toEqual([]);

    box.env.MEMBERS_PASSWORD = PASSWORD;
    const plan = await box.ok('plan --json');
    expect(plan).not.toContain(box.folder);
    await box.ok('sync');
    const library = box.filesIn('Music/Podcasts');
    expect(Object.keys(library)).toEqual([
      'Members/2024-03-05 Part 5.mp3',
      'Night - Radio/2024-03-01 Part 1.mp3',
      'Night - Radio/2024-03-02 Part 2.mp3',
      'Night - Radio/2024-03-04 Part 4.mp3',
      'Resting/2024-03-06 Part 6.mp3',
    ]);
    expect(soundsIn(library)).toEqual(soundsOf([dropped, kept, fresh, member, resting]));
    expect(host.asked('/audio/').map(({ path }) => path)).toEqual(['/audio/4.mp3']);
    expect(host.asked('/paused.xml')).toEqual([]);
    expect(stateOf(box, 'gPodder')).toEqual(before);

    await box.ok('verify');
    for (const command of ['plan --all --detailed-exitcode', 'status --all']) {
      expect(await box.ok(command)).toMatch(/voice memo\.mp3.*Unsubscribed\/old\.mp3/s);
    }
  });

  test('remembers GPODDER_DOWNLOAD_DIR, and asks for it when the downloads are not to be found', async () => {
    const { box, host, episodes, podcast } = await nightRadio();
    await writeGpodder(box, [podcast], { downloads: 'big disk' });
    fs.mkdirSync(box.path('gPodder/Downloads'));
    expect(await box.fails('migrate gPodder')).toContain('GPODDER_DOWNLOAD_DIR');

    box.env.GPODDER_DOWNLOAD_DIR = box.path('big disk');
    await box.ok('migrate gPodder');
    delete box.env.GPODDER_DOWNLOAD_DIR;
    await box.ok('sync');
    expect(soundsIn(box.filesIn('Music/Podcasts'))).toEqual(soundsOf(episodes));
    expect(host.asked('/audio/')).toEqual([]);
  });

  test('warns of a podcast that the config has under another address, and its advice leaves one copy', async () => {
    const { box, host, episodes, podcast } = await nightRadio();
    await writeGpodder(box, [podcast]);
    const entry = { url: host.feed(episodes, { path: '/moved.xml' }), name: 'Night Radio' };
    box.configure(entry);
    expect((await box.run('migrate gPodder')).stderr).toContain('under another address');
    box.configure({ ...entry, adopt: entriesOf(box)[1].adopt });
    await box.ok('sync');
    expect([soundsIn(box.files), host.sent()]).toEqual([soundsOf(episodes), 0]);
  });

  test('keeps an existing config, and changes nothing the second time', async () => {
    const { box, podcast } = await nightRadio();
    await writeGpodder(box, [{ ...podcast, paused: true }]);
    box.write('seance.yaml', `# mine\npodcasts:\n  - url: ${podcast.url}\n    latest: 2\n`);
    await box.ok('migrate gPodder');
    expect(entriesOf(box)).toEqual([{ url: podcast.url, latest: 2, adopt: box.path('gPodder'), paused: true }]);
    const resumed = box.read('seance.yaml').replace('paused: true', 'paused: false');
    box.write('seance.yaml', resumed);
    await box.ok('migrate gPodder');
    expect(box.read('seance.yaml')).toBe(resumed);
    expect(resumed).toContain('# mine');
  });

  test('gives each login a variable of its own, wherever gPodder kept it', async () => {
    const box = new Sandbox();
    const inUrl = `http://ann:${PASSWORD}@127.0.0.1:1/a.xml`;
    const login = { username: 'ann', password: PASSWORD };
    await writeGpodder(box, [
      { url: inUrl, title: inUrl, folder: 'a', episodes: [] },
      { url: `http://${PASSWORD}@127.0.0.1:1/b.xml`, title: 'Club', episodes: [] },
      { url: 'http://127.0.0.1:1/c.xml', title: 'Club!', login, episodes: [] },
    ]);
    const auth = { username: 'ann', password: '${CLUB_PASSWORD}' };
    box.configure({ url: 'http://127.0.0.1:1/other.xml', auth });
    box.env.CLUB_PASSWORD = 'another';
    expect((await box.ok('migrate gPodder')) + box.read('seance.yaml')).not.toContain(PASSWORD);
    expect(entriesOf(box).map((entry) => entry.auth)).toEqual([
      auth,
      { username: 'ann', password: '${PODCAST_127_0_0_1_PASSWORD}' },
      { username: '${CLUB_PASSWORD_2}', password: '' },
      { username: 'ann', password: '${CLUB_PASSWORD_3}' },
    ]);
  });

  test('reads no variable that a title or an address names, and keeps its copy of the records to this user', async () => {
    const { box, host, podcast } = await nightRadio();
    await writeGpodder(box, [{ ...podcast, title: 'Radio ${KEY}', url: `${podcast.url}?for=\${KEY}` }]);
    box.env.KEY = PASSWORD;
    await box.ok('migrate gPodder');
    expect((await box.ok('plan')) + host.asked('/feed.xml')[0].target).toMatch(/^Radio \$\{KEY\}.*KEY.{1,3}$/s);
    const copy = Object.keys(box.filesIn('.cache')).find((name) => name.endsWith('.tables'));
    expect(fs.statSync(box.path('.cache', copy)).mode & 0o077).toBe(0);
  });

  test.each(['library', 'gPodder/Downloads'])(
    'renames in place, and copies nothing, when %s links to the other',
    async (link) => {
      const { box, episodes, podcast } = await nightRadio();
      const real = link === 'library' ? 'gPodder/Downloads' : 'library';
      await writeGpodder(box, [podcast], { downloads: real });
      fs.symlinkSync(box.path(real), box.path(link), 'junction');
      box.configure({ url: podcast.url, adopt: 'gPodder' });
      await box.ok('sync');
      expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
    },
  );

  test.each([
    ['is no database', (box) => box.write('gPodder/Database', 'x'.repeat(2000)), /Database cannot be read/],
    ['is empty', (box) => box.write('gPodder/Database', ''), /no table "podcast"/],
    ['has changes in its log', (box) => box.write('gPodder/Database-wal', 'x'), /is in use/],
    [
      'is of a later gPodder',
      (box, podcast) => writeGpodder(box, [podcast], { change: ({ version }) => version.unshift({ version: 9 }) }),
      /schema is 9/,
    ],
    [
      'lacks a column',
      (box, podcast) =>
        writeGpodder(box, [podcast], { change: ({ episode }) => episode.map((row) => delete row.state) }),
      /no column "state"/,
    ],
  ])('a database that %s stops migrate, and every download', async (_, spoil, message) => {
    const { box, host, podcast } = await nightRadio();
    await writeGpodder(box, [podcast]);
    await spoil(box, podcast);
    expect(await box.fails('migrate gPodder')).toMatch(message);
    expect(fs.existsSync(box.path('seance.yaml'))).toBe(false);
    box.configure({ url: podcast.url, adopt: 'gPodder' });
    expect(await box.fails('sync')).toMatch(message);
    expect(host.asked('/audio/')).toEqual([]);
  });

  test("a podcast's folder that is a link is pointed out, and not downloaded again", async () => {
    const { box, host, podcast } = await nightRadio();
    await writeGpodder(box, [podcast], { downloads: 'big disk' });
    fs.mkdirSync(box.path('gPodder/Downloads'));
    fs.symlinkSync(box.path('big disk/Night Radio'), box.path('gPodder/Downloads/Night Radio'), 'junction');
    box.configure({ url: podcast.url, adopt: 'gPodder' });
    expect(await box.fails('sync')).toContain('Night Radio is a link');
    expect(host.asked('/audio/')).toEqual([]);
  });

  test('a file that is a link is left, and its episode downloaded', async () => {
    const { box, episodes, podcast } = await nightRadio();
    await writeGpodder(box, [{ ...podcast, episodes: [{ ...episodes[0], body: '' }] }]);
    const file = box.path('gPodder/Downloads/Night Radio/default.mp3');
    box.write('private/diary.mp3', mp3('diary'));
    fs.rmSync(file);
    fs.symlinkSync(box.path('private/diary.mp3'), file);
    box.configure({ url: podcast.url, adopt: 'gPodder' });
    await box.ok('sync');
    expect(soundsIn(box.files)).toEqual(soundsOf(episodes));
  });

  test('a plan cannot copy a file from beyond the folder, by its path or through a link', async () => {
    const { box, podcast } = await nightRadio();
    await writeGpodder(box, [podcast]);
    box.configure({ url: podcast.url, adopt: 'gPodder', latest: 1, prune: true });
    box.write('private/diary.mp3', mp3('diary'));
    fs.symlinkSync(box.path('private'), box.path('gPodder/Downloads/link'), 'junction');
    const plan = await box.ok('plan --json');
    for (const from of ['../../private/diary.mp3', box.path('private/diary.mp3'), 'link/diary.mp3']) {
      await box.fails('apply -', plan.replace('"Night Radio/default (3).mp3"', JSON.stringify(from)));
      expect(box.files).toEqual({});
    }
    fs.symlinkSync(box.path('private'), box.path('library/link'), 'junction');
    const inPlace = JSON.parse(plan);
    inPlace.podcasts[0].episodes[0].steps = [{ op: 'adopt', from: 'link/diary.mp3' }];
    expect(await box.fails('apply -', JSON.stringify(inPlace))).toContain('leads out of the library');
  });
});

test('migrating from podget reads its list, its logins and its log', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const [kept, deleted, fresh, other] = host.episodes(4, { length: 0 });
  const list = [
    `${host.feed([fresh, deleted, kept])} Talk-%YY% The  Show OPT_PREFER_IPv4`,
    `${host.feed([other], { path: '/other.xml', title: 'Other' })} USER:ann PASS:${PASSWORD}`,
    `# ${host.origin}/gone.xml Talk Gone`,
    `ftp://ann:${PASSWORD}@127.0.0.1/x Talk Odd USER:ann PASS:${PASSWORD}`,
  ];
  const files = podgetFiles({ list, done: [kept, deleted, other] });
  for (const [name, text] of Object.entries(files)) box.write(name, text.replaceAll('\n', '\r\n'));
  box.write('POD/Talk-2024/The  Show/1.mp3', kept.body);
  box.write('POD/4.mp3', other.body);

  const { stdout, stderr } = await box.run('migrate .podget');
  const said = stdout + stderr;
  expect(said + box.read('seance.yaml')).not.toContain(PASSWORD);
  box.env[/\w+_PASSWORD/.exec(said)[0]] = PASSWORD;
  await box.ok('sync');
  expect(host.asked('/other.xml')[0].headers.authorization).toBe(BASIC);
  expect(host.asked('/audio/').map(({ path }) => path)).toEqual(['/audio/3.mp3']);
  expect(soundsIn(box.filesIn('Music/Podcasts'))).toEqual(soundsOf([kept, fresh, other]));
});

describe('migrating a plain folder', () => {
  test('says that it has no addresses, and renames in place what is inside the library', async () => {
    const { box, host, episodes, podcast } = await nightRadio();
    for (const [at, { body }] of episodes.entries())
      box.write(`library/Night-Radio/2024-03-0${at + 1} - Part ${at + 1}.mp3`, body);
    box.configure(podcast.url);
    expect(await box.ok('migrate library')).toMatch(/podcast-archiver keeps no feed addresses.*renamed in place/s);
    await box.ok('sync');
    expect(Object.keys(box.files)).toEqual([1, 2, 3].map((n) => `Night Radio/2024-03-0${n} Part ${n}.mp3`));
    expect(host.asked('/audio/')).toEqual([]);
  });

  test("adds the feeds that podcast-dl's metadata names", async () => {
    const { box, episodes, podcast } = await nightRadio();
    box.write('old/Radio/20240301-Part 1.mp3', episodes[0].body);
    box.write('old/Radio/Night Radio.meta.json', JSON.stringify({ title: 'Night Radio', feedUrl: podcast.url }));
    await box.ok('migrate old');
    expect(entriesOf(box)).toMatchObject([{ url: podcast.url, adopt: box.path('old') }]);
  });

  test('refuses one that is missing or holds no audio', async () => {
    const box = new Sandbox();
    box.write('papers/letter.pdf', 'Dear');
    expect(await box.fails('migrate nowhere')).toContain('does not exist');
    expect(await box.fails('migrate papers')).toContain('holds no audio');
  });
});
