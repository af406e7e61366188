import { ask } from './ask.js';
import { cover } from './cover.js';
import type { EpisodeData, EpisodeRow } from './data.js';
import { box, button, element, fill, paragraph } from './dom.js';
import { episodeNotes } from './episode-notes.js';
import { icon, relabel } from './icons.js';
import { failureNotice } from './notice.js';
import { player, type Track } from './player.js';
import { isHeard, progressOf } from './progress.js';
import { dayText, factsText, lengthText } from './wording.js';

function numberText({ season, number }: EpisodeRow): string | undefined {
  if (number === undefined) return undefined;
  return season === undefined ? `Episode ${number}` : `S${season} E${number}`;
}

function timeText(episode: EpisodeRow): string | undefined {
  const progress = progressOf(episode);
  if (progress) return isHeard(progress) ? 'Played' : `${lengthText(progress.length - progress.seconds)} left`;
  return episode.seconds ? lengthText(episode.seconds) : undefined;
}

/** One episode in a list. Its notes are fetched when it is opened. */
export class EpisodeView {
  readonly element: HTMLLIElement;
  private readonly facts = paragraph('facts');
  private readonly more = box('more');
  private readonly title: HTMLButtonElement;
  private readonly play: HTMLButtonElement;

  constructor(
    readonly track: Track,
    /** In a list of several podcasts, each row says whose it is. */
    namesPodcast: boolean,
  ) {
    const { episode, podcast } = track;
    this.title = button('title', () => this.toggle(), episode.title);
    this.title.ariaExpanded = 'false';
    this.play = button('round play', () => player.toggle(track));
    this.more.hidden = true;
    const text = box(
      'text',
      namesPodcast && paragraph('source', podcast.title),
      element('h3', { dir: 'auto' }, this.title),
      episode.summary && paragraph('summary', episode.summary),
      this.facts,
    );
    const action = /^(audio|video)\//.test(episode.type)
      ? this.play
      : element(
          'a',
          { className: 'round play', href: episode.audio, download: '', ariaLabel: 'Download' },
          icon('download'),
        );
    const head = box('head', namesPodcast && cover(podcast), text, action);
    this.element = element('li', { className: 'episode' }, head, this.more);
    this.update();
  }

  /** Shows where the player is in it. */
  update(): void {
    const { episode } = this.track;
    const isPlaying = player.holds(episode) && player.isPlaying;
    const progress = progressOf(episode);
    const share = progress && !isHeard(progress) ? progress.seconds / progress.length : 0;
    const rarity = episode.dropped && 'Only here';
    this.facts.textContent = factsText(dayText(episode.day), numberText(episode), timeText(episode), rarity);
    this.element.classList.toggle('current', player.holds(episode));
    this.element.classList.toggle('heard', progress !== undefined && isHeard(progress));
    this.play.style.setProperty('--share', `${100 * share}%`);
    relabel(this.play, isPlaying ? 'pause' : 'play', `${isPlaying ? 'Pause' : 'Play'} ${episode.title}`);
  }

  private async toggle(): Promise<void> {
    const opens = this.title.ariaExpanded === 'false';
    this.title.ariaExpanded = String(opens);
    if (opens) await this.loadNotes();
    // It may have been closed again meanwhile.
    this.more.hidden = this.title.ariaExpanded === 'false';
  }

  private async loadNotes(): Promise<void> {
    try {
      fill(this.more, ...episodeNotes(this.track, await ask<EpisodeData>(this.track.episode.more)));
    } catch (error) {
      fill(
        this.more,
        failureNotice(error, () => this.loadNotes()),
      );
    }
  }
}
