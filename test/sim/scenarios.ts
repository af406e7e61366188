import { afterId3, bytes, id3, id3Chapter, jpeg, mp3 } from '../../fixtures/mp3.mjs';
import { m4a } from '../../fixtures/mp4.mjs';
import { ogg } from '../../fixtures/ogg.mjs';

export const SECRET = 'hunter2-token';
export const FOREIGN = {
  'Night Radio/my own recording.mp3': mp3('mine'),
  'Night Radio/notes.txt': Buffer.from('mine'),
};

const SIDECARS = { sidecars: ['cover', 'notes'], playlist: true };

function publish(machine, episodes, options) {
  const cover = machine.host.file('/cover.jpg', jpeg(1)).url;
  return machine.host.feed(episodes, { extra: `<itunes:image href="${cover}"/>`, ...options });
}

async function synced(machine, count, settings, fields) {
  const episodes = machine.host.episodes(count, { notes: 'Some notes', ...fields });
  const url = publish(machine, episodes);
  machine.configure({ url, ...settings });
  await machine.sync();
  return { episodes, url };
}

/** Each brings a machine to the moment before a sync that has work to do. */
export const SCENARIOS = {
  'a first sync of every format, with sidecars and a command'(machine) {
    const { host } = machine;
    const transcript = `<podcast:transcript url="${host.file('/1.vtt', 'WEBVTT\n\nHello').url}" type="text/vtt"/>`;
    const episodes = [
      host.episode(1, { body: bytes(id3(3, [id3Chapter(3, 'c', 0, 'Theirs')]), mp3(1, 30_000)), extra: transcript }),
      host.episode(2, { path: '/audio/2.m4a', body: m4a(2) }),
      host.episode(3, { path: '/audio/3.opus', body: ogg('opus', 3) }),
    ];
    machine.configure({
      url: publish(machine, episodes),
      sidecars: ['cover', 'transcripts'],
      playlist: true,
      afterDownload: ['notify'],
    });
  },

  'a private feed, kept untagged'(machine) {
    const episodes = [1, 2].map((number) =>
      machine.host.episode(number, {
        body: mp3(number, 30_000),
        guid: `${number}-${SECRET}`,
        notes: `Yours: ${SECRET}`,
      }),
    );
    for (const episode of episodes) episode.url += `?t=${SECRET}`;
    machine.variables = { KEY: SECRET };
    machine.configure({
      url: `${publish(machine, episodes)}?key=\${KEY}`,
      tags: false,
      sidecars: ['notes', 'metadata'],
    });
  },

  async 'a new template, under which two files swap names'(machine) {
    const numbered = (season, episode) => ({
      notes: 'Notes',
      extra: `<itunes:season>${season}</itunes:season><itunes:episode>${episode}</itunes:episode>`,
    });
    const url = publish(machine, [
      machine.host.episode(1, numbered(1, 2)),
      machine.host.episode(2, numbered(2, 1)),
      machine.host.episode(3, numbered(3, 4)),
    ]);
    machine.configure({ url, path: '{podcast}/{season}/{episode}', tags: false, ...SIDECARS });
    await machine.sync();
    machine.configure({ url, path: '{podcast}/{episode}/{season}', tags: false, ...SIDECARS });
  },

  async 'a change of case, on a disk that ignores case'(machine) {
    machine.disk.ignoresCase = true;
    const { url } = await synced(machine, 2, { name: 'late show', ...SIDECARS });
    machine.put('late show/.DS_Store', 'not ours');
    machine.configure({ url, name: 'Late Show', ...SIDECARS });
  },

  async 'a rolling library that prunes, with one episode deleted'(machine) {
    const settings = { latest: 3, prune: true, deleted: 'skip', path: '{podcast}/{day}/{title}', ...SIDECARS };
    const { episodes } = await synced(machine, 3, settings);
    machine.delete('Night Radio/03/Part 3.mp3');
    publish(machine, [...episodes, machine.host.episode(4), machine.host.episode(5)]);
  },

  async 'a truncated file, a lost tag and a corrected title'(machine) {
    const { episodes } = await synced(machine, 3);
    const [first, second] = machine.paths;
    machine.put(first, machine.read(first).subarray(0, 7000));
    machine.put(second, afterId3(machine.read(second)));
    publish(machine, episodes.with(2, { ...episodes[2], title: 'Part three' }));
  },

  async 'pruned episodes that are wanted again, while the trash lets an older one go'(machine) {
    const { url } = await synced(machine, 3, SIDECARS);
    for (const latest of [2, 1]) {
      machine.configure({ url, latest, prune: true, ...SIDECARS });
      await machine.sync();
      machine.nowMs += 8 * 86_400_000;
    }
    machine.configure({ url, latest: 2, prune: true, ...SIDECARS });
  },

  async 'two doubts, of which one is an old episode and one a new'(machine) {
    const { episodes } = await synced(machine, 3, { latest: 3, prune: true });
    const again = machine.host.episode(5, {
      guid: 'id-3',
      title: 'Part 3, again',
      body: episodes[2].body,
      isDoubt: true,
    });
    machine.host.routes.delete('/audio/3.mp3');
    publish(machine, [episodes[0], machine.host.episode(4, { guid: 'id-2' }), again]);
  },

  'the adoption of files from other tools'(machine) {
    const episodes = machine.host.episodes(3);
    for (const [index, name] of ['20240301-Part 1.mp3', '2024-03-03 - Part 2.mp3', '3.mp3'].entries())
      machine.put(`Night Radio/${name}`, episodes[index].body);
    machine.configure({ url: publish(machine, episodes), adopt: true });
  },

  async 'a lost ledger, a new episode and a new feed address'(machine) {
    const { episodes } = await synced(machine, 2);
    machine.delete('.seance');
    machine.configure(publish(machine, [...episodes, machine.host.episode(3)], { path: '/moved.xml' }));
  },
};
