// Writes the feeds and episodes that nginx serves.
import fs from 'node:fs';
import { FRAME_BYTES, id3, id3Frame, jpeg, mp3, noise } from '../../fixtures/mp3.mjs';
import { CHUNK_BYTES, m4aAround } from '../../fixtures/mp4.mjs';
import { rss } from '../../fixtures/rss.mjs';
import { ADDRESSES } from './machine.mjs';

const NOTES = '<p>We talk about <a href="https://example.org/a">one thing</a>, and then about another.</p>'.repeat(33);
const UNITS_PER_WRITE = 2000;

function writeAudio(file, format, size) {
  const unitBytes = format === 'mp3' ? FRAME_BYTES : CHUNK_BYTES;
  const units = Math.ceil(size / unitBytes);
  const block = format === 'mp3' ? mp3(1, UNITS_PER_WRITE * unitBytes) : noise(1, UNITS_PER_WRITE * unitBytes);
  const { head, tail = '' } =
    format === 'mp3' ? { head: id3(3, [id3Frame(3, 'TSSE', '\0An encoder')]) } : m4aAround(units);
  fs.writeFileSync(file, head);
  for (let left = units; left > 0; left -= UNITS_PER_WRITE)
    fs.appendFileSync(file, block.subarray(0, left * unitBytes));
  fs.appendFileSync(file, tail);
  return fs.statSync(file).size;
}

/** Every episode is a link to one file, so that the server's disk plays no part. The feed host serves a live site's feeds. */
export function writeSite({ root, port, livePort }, name, shape) {
  const { feeds, episodes, size, hosts = 1, format = 'mp3', coverBytes = 0, isLive = false } = shape;
  const folder = `${root}/www/${name}`;
  fs.mkdirSync(folder, { recursive: true });
  const length = writeAudio(`${folder}/audio`, format, size);
  fs.writeFileSync(`${folder}/cover.jpg`, jpeg(1, coverBytes));
  const site = { feedUrls: [], episodeUrls: [], length };
  for (let feed = 0; feed < feeds; feed++) {
    const address = ADDRESSES[feed % hosts];
    const origin = `http://${address}:${port}`;
    const items = Array.from({ length: episodes }, (_, episode) => {
      const file = `${feed}-${episode}.${format}`;
      fs.symlinkSync('audio', `${folder}/${file}`);
      const date = new Date(Date.UTC(2024, 0, 1) - episode * 3_600_000).toUTCString();
      return {
        title: `Episode ${episodes - episode} of a show`,
        guid: `${name}-${file}`,
        date,
        notes: NOTES,
        url: `${origin}/${name}/${file}`,
        length,
      };
    });
    const extra = coverBytes ? `<itunes:image href="${origin}/${name}/cover.jpg"/>` : '';
    fs.writeFileSync(`${folder}/${feed}.xml`, rss(items, { title: `Show ${feed}`, extra }));
    site.feedUrls.push(`http://${address}:${isLive ? livePort : port}/${name}/${feed}.xml`);
    site.episodeUrls.push(...items.map(({ url }) => url));
  }
  return site;
}
