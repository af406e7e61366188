import { groupBy } from '../collections.js';
import type { Config, Podcast } from '../config/config.js';
import { historiesByAddress } from '../config/histories.js';
import { explain, sentenceOf } from '../failure/explain.js';
import type { Failure } from '../failure/failure.js';
import { filesOf, type Ledger } from '../library/ledger.js';
import { fold } from '../library/names.js';
import { type Foreign, NOTHING_FOREIGN } from '../planner/adoption/foreign.js';
import { attempt, type Job } from '../world/job.js';
import type { Seeker } from './folders.js';
import { readAudioFolder } from './inventory.js';
import { realPathOf } from './paths.js';
import { demandFolder, readRecords, recognise } from './recognise.js';
import { type Ours, Source } from './source.js';
import { readTree } from './tree.js';

/** A podcast that is being planned. */
export interface Adopter {
  podcast: Podcast;
  id: string;
  name: string;
  feed: { title: string } | undefined;
}

/** The other tool's folder is not there, or its records cannot be read. */
interface Trouble {
  failure: Failure;
  isGone: boolean;
}

function* openSource({ adoptFrom, adoptAudio }: Podcast, config: Config, ours: Ours): Job<Source | Trouble> {
  if (!adoptFrom) return new Source(yield* readTree(ours.library), { subscriptions: [], unusable: [] }, ours);
  const missing = yield* attempt(demandFolder(adoptFrom, 'Mount its disk, or correct or remove `adopt`.'));
  if (missing.failure) return { failure: missing.failure, isGone: missing.failure.kind === 'refused' };
  const home = yield* recognise(adoptFrom, adoptAudio, config.homeFolder);
  const records = yield* readRecords(home, config.homeFolder, config.cacheFolder);
  const audioFolder = yield* realPathOf(home.audioFolder);
  const { value: tree, failure } = yield* attempt(readAudioFolder({ ...home, audioFolder }, records));
  return tree ? new Source(tree, records, ours) : { failure, isGone: failure.kind === 'refused' };
}

/** Once something has been adopted, a folder that is gone has most likely been cleared away. */
function withoutSource({ failure, isGone }: Trouble, podcast: Podcast, hasAdopted: boolean): Foreign {
  if (isGone && hasAdopted) {
    return { ...NOTHING_FOREIGN, warnings: ["The other tool's files are gone. If that is meant, remove `adopt`."] };
  }
  return { ...NOTHING_FOREIGN, error: sentenceOf(explain(failure, podcast)) };
}

function* describeOurs(config: Config, ledger: Ledger, planned: Map<Podcast, Adopter>): Job<Ours> {
  const histories = historiesByAddress(config.podcasts, ledger);
  const entries = [...ledger.entries()];
  return {
    library: yield* realPathOf(config.library),
    paths: new Set(entries.flatMap(filesOf).map(([, { path }]) => fold(path))),
    origins: new Set(entries.flatMap((entry) => (entry.episode === undefined ? [] : (entry.origin ?? [])))),
    seekers: config.podcasts.map((podcast) => ({
      podcast,
      name: planned.get(podcast)?.name ?? podcast.name ?? histories.get(podcast)?.name,
      feedTitle: planned.get(podcast)?.feed?.title,
    })),
  };
}

/** What other tools have of each podcast that has `adopt` on, by id. Nothing is written. */
export function* loadForeign(config: Config, ledger: Ledger, adopters: Adopter[]): Job<Map<string, Foreign>> {
  const planned = new Map(adopters.map((adopter) => [adopter.podcast, adopter]));
  const ours = yield* describeOurs(config, ledger, planned);
  const isPlanned = ({ podcast }: Seeker) => planned.has(podcast);
  const hasAdopted = ({ id }: Adopter) => [...ledger.episodesOf(id).values()].some(({ origin }) => origin);
  const bySource = groupBy(
    ours.seekers.filter(({ podcast }) => podcast.adopt),
    ({ podcast }) => `${podcast.adoptFrom}\0${podcast.adoptAudio}`,
  );

  const loaded = new Map<string, Foreign>();
  for (const seekers of bySource.values()) {
    const users = seekers.flatMap(({ podcast }) => planned.get(podcast) ?? []);
    if (!users[0]) continue;
    const opened = yield* attempt(openSource(users[0].podcast, config, ours));
    const source = opened.failure ? { failure: opened.failure, isGone: false } : opened.value;
    if (source instanceof Source) {
      for (const [{ podcast }, foreign] of yield* source.read(seekers, isPlanned))
        loaded.set(planned.get(podcast)?.id ?? '', foreign);
    } else {
      const isInUse = users.some(hasAdopted);
      for (const { podcast, id } of users) loaded.set(id, withoutSource(source, podcast, isInUse));
    }
  }
  return loaded;
}
