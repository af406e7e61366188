import { extended } from '../collections.js';
import { chooseEnclosure } from '../feed/enclosures.js';
import type { Item } from '../feed/feed.js';
import { plainText } from '../feed/html.js';
import { transcriptFiles } from '../library/layout.js';
import type { EpisodeMemory } from '../library/memory.js';
import type { EpisodePlan, PodcastPlan, Step, StepOf } from '../plan/plan.js';
import type { Contents } from './contents.js';

interface Source {
  contents: Contents;
  plan: PodcastPlan;
  episode: EpisodePlan;
  item: Item | undefined;
  memory: EpisodeMemory;
}

/** In a plan that is only printed, an episode may get its content just as it is turned into JSON, or never. */
export type Purpose = 'apply' | 'print';

type SidecarContent = Pick<StepOf<'write'>, 'url' | 'text'>;

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

function metadataOf({ contents, plan, episode, memory }: Source): string {
  const { id, title, date, season, number, type, seconds, author } = episode;
  const { guid, url, website } = memory;
  const facts = { title, date, season, number, type, seconds, author };
  return json({ id, podcast: plan.title, ...facts, guid, url, website, description: contents.description(memory) });
}

/** With the keys that Audiobookshelf reads. */
function podcastMetadataOf({ about, feedUrl }: Contents, name: string): string {
  return json({
    title: name,
    author: about.author,
    description: about.description,
    genres: about.categories,
    feedURL: feedUrl,
    imageURL: about.image,
    language: about.language,
    explicit: about.explicit,
    podcastType: about.serial ? 'serial' : 'episodic',
  });
}

/** Remembered chapters stand in for a file that is gone. One that the feed still names is waited for. */
function chaptersOf({ contents, item, memory }: Source): SidecarContent {
  const url = contents.podcast.paused ? undefined : (item ?? memory).chaptersUrl;
  if ((url && item) || !memory.chapters) return { url };
  const chapters = memory.chapters.map(({ startMs, title }) => ({ startTime: startMs / 1000, title }));
  return { url, text: json({ version: '1.2.0', chapters }) };
}

function sidecarContent(file: string, source: Source): SidecarContent {
  const { item, memory } = source;
  if (file === 'metadata') return { text: metadataOf(source) };
  if (file === 'notes') return { text: memory.notes && `${plainText(memory.notes, { links: true })}\n` };
  if (file === 'chapters') return chaptersOf(source);
  return { url: transcriptFiles(item ?? memory).get(file) };
}

function filledStep(step: Step, source: Source): Step {
  if (step.op === 'write') return { ...step, ...sidecarContent(step.file, source) };
  if (step.op !== 'tag') return step;
  const { contents, plan, episode, item, memory } = source;
  const chaptersUrl = contents.podcast.paused ? undefined : item?.chaptersUrl;
  const said = contents.tag(memory, item, episode, plan.title);
  const tags = extended(extended(step.tags, said), { chaptersUrl, chapters: memory.chapters });
  return { ...step, tags };
}

function filledEpisode(episode: EpisodePlan, item: Item | undefined, plan: PodcastPlan, contents: Contents) {
  const { podcast } = contents;
  const source = { contents, plan, episode, item, memory: contents.episode(episode.id, item) };
  // A private episode's URL also tells which tokens to keep out of its transcripts and chapters.
  const needsUrl = podcast.private || episode.steps.some(({ op }) => op === 'download');
  const url = item && needsUrl ? chooseEnclosure(item.enclosures, podcast.prefer).url : undefined;
  return { ...episode, url, steps: episode.steps.map((step) => filledStep(step, source)) };
}

/**
 * Adds the URLs and the text that come from the feed, which is where a private feed has its tokens.
 * A public podcast gets them as it is planned, and a private one only as it is applied.
 */
export function withContent(
  plan: PodcastPlan,
  contents: Contents,
  items: ReadonlyMap<string, Item>,
  purpose: Purpose,
): PodcastPlan {
  const filled = (episode: EpisodePlan) => filledEpisode(episode, items.get(episode.id), plan, contents);
  const filledLater = (episode: EpisodePlan) => extended(episode, { toJSON: () => filled(episode) });
  // Waiting keeps the whole feed in memory, which pays only where most of it is planned.
  const waits = purpose === 'print' && plan.episodes.length * 2 > (contents.feed?.items.length ?? 0);
  return {
    ...plan,
    episodes: plan.episodes.map<EpisodePlan>(waits ? filledLater : filled),
    steps: plan.steps?.map((step) => {
      if (step.op !== 'write' || step.file === 'playlist') return step;
      if (step.file === 'cover') return { ...step, url: contents.coverUrl() };
      return { ...step, text: podcastMetadataOf(contents, plan.title) };
    }),
  };
}
