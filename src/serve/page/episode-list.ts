import { ask } from './ask.js';
import type { EpisodeList, PodcastData } from './data.js';
import { box, element, fill } from './dom.js';
import { EpisodeView } from './episode-row.js';
import { failureNotice } from './notice.js';
import { type Place, queryOf } from './place.js';
import { player } from './player.js';
import { keyOf } from './progress.js';

/** A list that grows as it is scrolled, so that its length costs nothing. It lives until `signal`. */
export class EpisodeListView {
  private readonly rows = new Map<string, EpisodeView>();
  private readonly list = element('ol', { className: 'episodes' });
  private readonly foot = box('foot');
  readonly element = box('', this.list, this.foot);
  total = 0;
  private fetched = 0;
  private current: EpisodeView | undefined;
  private readonly watcher = new IntersectionObserver(
    (sightings) => sightings.some(({ isIntersecting }) => isIntersecting) && this.growOrExplain(),
    { rootMargin: '1200px' },
  );

  constructor(
    private readonly place: Place,
    private readonly podcasts: PodcastData[],
    private readonly signal: AbortSignal,
  ) {
    player.addEventListener('change', () => this.followPlayer(), { signal });
    signal.addEventListener('abort', () => this.watcher.disconnect());
  }

  async grow(): Promise<void> {
    const query = queryOf(this.place);
    query.set('from', String(this.fetched));
    const { total, episodes } = await ask<EpisodeList>(`episodes.json?${query}`, this.signal);
    this.total = total;
    this.fetched += episodes.length;
    // A sync may have pushed the list down since the last stretch.
    for (const episode of episodes.filter((each) => !this.rows.has(keyOf(each)))) {
      const { title = '', cover } = this.podcasts.find(({ id }) => id === episode.podcast) ?? {};
      const row = new EpisodeView({ episode, podcast: { title, cover } }, !this.place.podcast);
      this.rows.set(keyOf(episode), row);
      this.list.append(row.element);
    }
    this.followPlayer();
    if (this.fetched < total) this.watcher.observe(this.foot);
  }

  private growOrExplain(): void {
    this.watcher.disconnect();
    fill(this.foot);
    this.grow().catch((error: unknown) =>
      fill(
        this.foot,
        failureNotice(error, () => this.growOrExplain()),
      ),
    );
  }

  private followPlayer(): void {
    const row = player.track && this.rows.get(keyOf(player.track.episode));
    if (this.current !== row) this.current?.update();
    this.current = row;
    row?.update();
  }
}
