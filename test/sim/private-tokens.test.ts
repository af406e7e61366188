import { describe, expect, test } from 'vitest';
import { encodeAs } from '../../src/text/unicode.ts';
import { LIBRARY } from './machine.ts';
import { ABOUT, endPodcast, forgetMemory, MEMORY, memoryOf, station, syncWith } from './remembering.ts';
import { expectRest, FIRST } from './synced.ts';

const SIDECARS = ['cover', 'transcripts', 'chapters', 'notes', 'metadata', 'podcast-metadata'];

/** The files of the library, its own state included, that have the text in their name or in any encoding. */
function filesWith(machine, text) {
  const spellings = ['utf-8', 'utf-16le', 'utf-16be'].map((form) => encodeAs(text, form));
  const files = Object.entries(machine.disk.files(LIBRARY));
  return files
    .filter(([path, bytes]) => path.includes(text) || spellings.some((each) => bytes.includes(each)))
    .map(([path]) => path);
}

/** A feed that puts its enclosure token wherever it can. */
function leaky(token, urlOf, settings = { private: true }) {
  const setting = station({ sidecars: SIDECARS, playlist: true, ...settings });
  const { host } = setting.machine;
  const episodes = [1, 2].map((number) => {
    const [path, query] = urlOf(number).split('?');
    const episode = host.episode(number, { path });
    const url = episode.url + (query ? `?${query}` : '');
    const chapters =
      number === 1
        ? '<podcast:chapters url="/c.json"/>'
        : `<psc:chapters><psc:chapter start="0" title="For ${token}"/></psc:chapters>`;
    const extra =
      `<link>https://example.org/${token}</link><itunes:author>By ${token}</itunes:author>` +
      `<itunes:subtitle>For ${token}</itunes:subtitle><podcast:transcript url="/t.vtt" type="text/vtt"/>${chapters}`;
    const notes = `<p>Good notes. <a href="${url}">Download</a>, code x${token}x</p>`;
    return { ...episode, url, guid: `${token}-${number}`, title: `Part ${number} for ${token}`, notes, extra };
  });
  const escaped = `\\u00${token.charCodeAt(0).toString(16)}${token.slice(1)}`;
  host.file('/c.json', `{"chapters":[{"startTime":0,"title":"For ${escaped}"}]}`);
  host.file('/t.vtt', encodeAs(`WEBVTT\n\nNOTE made for ${token}`, 'utf-16le'));
  const about = `<description>Yours: ${token}</description><link>https://example.org/${token}</link>`;
  setting.list(episodes, `${about}<itunes:author>${token} Media</itunes:author><itunes:category text="${token}"/>`);
  return { ...setting, episodes };
}

describe("a private feed's enclosure token", () => {
  test.each([
    ['k7Fq2ZpX9w', (token, number) => `/audio/${token}/${number}.mp3`],
    ['827364551920', (token, number) => `/audio/u/${token}/${number}.mp3`],
    ['qwhzkrtmvbxp', (token, number) => `/audio/${token}/${number}.mp3`],
    ['a1b2c3d4e5', (token, number) => `/audio/${number}/${token}.mp3`],
    ['hunter', (token, number) => `/audio/${number}.mp3?token=${token}`],
    ['Zm9vYmFy77', (token, number) => `/audio/${number}.mp3?x=1&y=${token}`],
  ])('such as %s is nowhere in the library or in a plan', async (token, urlOf) => {
    const { machine } = leaky(token, (number) => urlOf(token, number));
    await machine.plan();
    expect(await machine.sync()).toMatchObject({ failed: 0 });
    expect(machine.paths).toHaveLength(12);
    expect(filesWith(machine, token)).toEqual([]);
    expect(filesWith(machine, token.slice(1))).toEqual([]);
    expect(JSON.stringify(machine.shown)).not.toContain(token);
    expect(filesWith(machine, 'Good notes')).toHaveLength(7);
    await expectRest(machine);
  });

  const TOKEN = 'k7Fq2ZpX9w';
  const urlOf = (number) => `/audio/${TOKEN}/${number}.mp3`;

  test('is kept out of sidecars that are turned on later', async () => {
    const { machine, configure } = leaky(TOKEN, urlOf, { private: true, sidecars: [] });
    await machine.sync();
    configure({ sidecars: SIDECARS });
    await expectRest(machine);
    expect(machine.paths).toHaveLength(12);
    expect(filesWith(machine, TOKEN)).toEqual([]);
  });

  test('is found where markup or an entity splits it', async () => {
    const { machine, episodes, list } = leaky(TOKEN, urlOf);
    list([{ ...episodes[0], notes: '<p>Code k7Fq<wbr>2Zp&#88;9w.</p>' }]);
    await machine.sync();
    expect(filesWith(machine, TOKEN)).toEqual([]);
    expect(Object.values((await memoryOf(machine)).episodes)[0].notes).toBe('Code ….');
  });

  test('leaves the memory and the tags once the podcast is marked private, dropped episodes included', async () => {
    const other = 'Wd4r8TnB1c';
    const { machine, configure, list } = station({}, (number) => ({ notes: `Code ${number === 1 ? other : TOKEN}` }));
    const episodes = [other, TOKEN].map((token, index) =>
      machine.host.episode(index + 1, { path: `/audio/${token}/a.mp3`, guid: token, notes: `Code ${token}` }),
    );
    list(episodes);
    await machine.sync();
    list(episodes.slice(1));
    configure({ private: true });
    await syncWith(machine, { retag: true });
    expect([TOKEN, other, 'pod.test'].flatMap((text) => filesWith(machine, text))).toEqual([]);
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toBe('Code …');
  });

  test('is not copied into the memory from an old tag', async () => {
    const { machine, configure } = station({}, () => ({ notes: `Get it at https://example.org/${TOKEN}/1.mp3` }));
    await machine.sync();
    forgetMemory(machine);
    endPodcast(machine);
    configure({ private: true });
    await machine.sync();
    expect((await memoryOf(machine)).episodes['Part 1'].notes).toBe('Get it at https://example.org/…/1.mp3');
    expect(filesWith(machine, TOKEN).filter((path) => path.startsWith(MEMORY))).toEqual([]);
  });
});

test("a private podcast's addresses and guids are nowhere in the library", async () => {
  const { machine } = station({ private: true, sidecars: SIDECARS });
  await machine.sync();
  expect(['pod.test', 'id-1'].flatMap((text) => filesWith(machine, text))).toEqual([]);
});

test('a private transcript with no secret keeps its bytes', async () => {
  const { machine, list } = station({ private: true, sidecars: ['transcripts'] });
  const { body } = machine.host.file('/t.vtt', Buffer.from('WEBVTT\r\n\r\ncaf\xe9', 'latin1'));
  list([machine.host.episode(1, { extra: '<podcast:transcript url="/t.vtt" type="text/vtt"/>' })], ABOUT);
  await machine.sync();
  expect(machine.read(FIRST.replace('mp3', 'vtt'))).toEqual(body);
});

test("a private feed's token stays out of the plan's warnings", async () => {
  const { machine, episodes, list } = leaky('k7Fq2ZpX9w', (number) => `/audio/k7Fq2ZpX9w/${number}.mp3`);
  list(episodes.map((episode) => ({ ...episode, date: undefined })));
  const { warnings } = (await machine.plan()).podcasts[0];
  expect(warnings).toEqual([expect.stringMatching(/undated.*"Part \d for …"/)]);
});

test("a token in a private feed's title, author or markup is cut out, and the notes keep their markup", async () => {
  const token = 'k7Fq2ZpX9w';
  const { machine, episodes } = leaky(token, (number) => `/audio/${token}/${number}.mp3`);
  const items = episodes.map((episode) => ({ ...episode, notes: `<p><b title="${token}">Bold</b></p>`, extra: '' }));
  machine.host.feed(items, { title: `Radio for ${token}`, extra: `<itunes:author>By ${token}</itunes:author>` });
  await machine.plan();
  expect(await machine.sync()).toMatchObject({ failed: 0 });
  expect(filesWith(machine, token)).toEqual([]);
  expect(JSON.stringify(machine.shown)).not.toContain(token);
  expect(filesWith(machine, 'Bold</b>')).toHaveLength(1);
});
