import type { Podcast } from '../config/config.js';
import { ConfigEditor } from '../config/editor.js';
import { refuse } from '../failure/failure.js';
import { fold } from '../library/names.js';
import { listEpisodes, loadConfig } from '../operations.js';
import type { ListedEpisode } from '../planner/listing.js';
import { ambiguous } from '../survey/choose.js';
import { chooseEpisodes } from '../survey/choose-episodes.js';
import { modeFor } from '../ui/reporter.js';
import type { Context } from './context.js';

/** Episodes that were named on the command line, and a config that lists them but is not saved yet. */
export interface EpisodeChoice {
  editor: ConfigEditor;
  podcast: Podcast;
  episodes: ListedEpisode[];
}

/** A title typed with no quotes arrives word by word, and each word might fit some other episode. */
function joinedIfOneTitle(words: string[], episodes: ListedEpisode[]): string[] {
  const phrase = words.join(' ');
  const typed = fold(phrase);
  return episodes.some(({ title }) => fold(title).includes(typed)) ? [phrase] : words;
}

/** What `get` and `skip` share. */
export async function listInConfig(
  context: Context,
  key: 'include' | 'skip',
  [podcastWord = '', ...episodeWords]: string[],
): Promise<EpisodeChoice> {
  const { driver, environment, flags } = context;
  const config = await driver.run(loadConfig(environment, flags.config));
  const listed = await context.watching(() => listEpisodes(driver, config, { podcasts: [podcastWord] }), {
    mode: modeFor({ quiet: flags.quiet || flags.json }),
  });
  const [chosen] = listed;
  if (!chosen || listed.length > 1) {
    throw ambiguous(
      podcastWord,
      listed.map(({ id, title }) => ({ id, name: title })),
    );
  }
  const episodes = chooseEpisodes(joinedIfOneTitle(episodeWords, chosen.episodes), chosen);

  const editor = await driver.run(ConfigEditor.open(environment, flags.config, { create: false }));
  const index = editor.config.podcasts.findIndex(({ source }) => source === (chosen.source ?? chosen.id));
  const podcast = editor.config.podcasts[index];
  if (!podcast) throw refuse(`${editor.name} was changed meanwhile, and is left as it is`, 'Run the command again.');
  editor.choose(index, key, episodes);
  return { editor, podcast, episodes };
}
