import initSqlJs from 'sql.js';

// The layouts that other downloaders leave, as their source and real runs of gpo 3.11 and podget 0.9 show them.

const STATES = { new: 0, downloaded: 1, deleted: 2 };

/**
 * gPodder's tables and downloads. A podcast has `url`, `title` and `episodes`, which are a host's
 * with `state` and `file` added where they are not the usual ones.
 */
export function gpodderLibrary(podcasts) {
  const tables = { version: [{ version: 8 }], podcast: [], episode: [] };
  const files = {};
  for (const [index, { url, title, episodes, paused, login = {}, ...more }] of podcasts.entries()) {
    const folder = more.folder ?? title.replace(/["*/:<>?\\|]/g, '_');
    tables.podcast.push({
      id: index + 1,
      url,
      title,
      download_folder: folder,
      pause_subscription: paused ? 1 : 0,
      auth_username: login.username ?? '',
      auth_password: login.password ?? '',
    });
    for (const [at, episode] of episodes.entries()) {
      const { state = 'downloaded', file = at === 0 ? 'default.mp3' : `default (${at + 1}).mp3` } = episode;
      tables.episode.push({
        podcast_id: index + 1,
        guid: new URL(episode.guid ?? episode.url, url).href,
        url: episode.url,
        title: episode.title,
        published: Date.parse(episode.date) / 1000 || 0,
        file_size: episode.body.length,
        total_time: 0,
        state: STATES[state],
        download_filename: file,
      });
      if (state === 'downloaded') files[`${folder}/${file}`] = episode.body;
    }
  }
  return { tables, files };
}

export async function sqliteFile(tables) {
  const database = new (await initSqlJs()).Database();
  for (const [name, rows] of Object.entries(tables)) {
    const columns = Object.keys(rows[0] ?? { id: 0 });
    database.run(`CREATE TABLE ${name} (${columns})`);
    for (const row of rows) database.run(`INSERT INTO ${name} VALUES (${columns.map(() => '?')})`, Object.values(row));
  }
  return Buffer.from(database.export());
}

/** podget's config folder and library, by path from the home folder. `done` has the episodes that it has logged. */
export function podgetFiles({ list, done = [], errors = [], settings = '' }) {
  const log = (episodes) => episodes.map(({ url }) => `${url.replaceAll('&', '&amp;')}\n`).join('');
  return {
    '.podget/podgetrc': `# Podget configuration\nDIR_LIBRARY="$HOME/POD"\nWGET_BASEOPTS="-c -nH"\n${settings}\n`,
    '.podget/serverlist': `# Default format with category and name:\n${list.join('\n')}\n`,
    'POD/.LOG/done': log(done),
    'POD/.LOG/errors': log(errors),
  };
}
