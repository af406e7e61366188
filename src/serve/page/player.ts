import type { EpisodeRow, PodcastData } from './data.js';
import { element } from './dom.js';
import { isHeard, keep, keyOf, progressOf, recall } from './progress.js';

export const BACK_SECONDS = 15;
export const FORWARD_SECONDS = 30;
const SPEEDS = [1, 1.25, 1.5, 1.75, 2, 0.75];

export interface Track {
  episode: EpisodeRow;
  podcast: Pick<PodcastData, 'title' | 'cover'>;
}

/** Plays one episode at a time, and remembers its place. It sends `change` whenever there is something new to show. */
export class Player extends EventTarget {
  readonly film = element('video', { playsInline: true, controls: true, preload: 'none' });
  /** A video element could play both, but phones stop it when the screen locks. */
  private readonly sound = element('audio', { preload: 'none' });
  track: Track | undefined;
  speed = recall<number>('speed') ?? 1;
  /** Where to begin, until the file's length is known and it can be sought in. */
  private startSeconds: number | undefined;

  constructor() {
    super();
    for (const media of [this.film, this.sound]) {
      media.addEventListener('loadedmetadata', () => this.seek(this.startSeconds ?? 0));
      for (const name of ['play', 'pause', 'timeupdate', 'durationchange', 'error'])
        media.addEventListener(name, () => this.changed());
    }
    navigator.mediaSession?.setActionHandler('seekbackward', () => this.skip(-BACK_SECONDS));
    navigator.mediaSession?.setActionHandler('seekforward', () => this.skip(FORWARD_SECONDS));
    navigator.mediaSession?.setActionHandler('seekto', ({ seekTime = 0 }) => this.seek(seekTime));
  }

  get isFilm(): boolean {
    return this.track?.episode.type.startsWith('video/') === true;
  }

  get media(): HTMLMediaElement {
    return this.isFilm ? this.film : this.sound;
  }

  get isPlaying(): boolean {
    return this.track !== undefined && !this.media.paused && !this.media.error;
  }

  get seconds(): number {
    return this.startSeconds ?? this.media.currentTime;
  }

  get length(): number {
    if (Number.isFinite(this.media.duration)) return this.media.duration;
    const { episode } = this.track ?? {};
    return (episode && (progressOf(episode)?.length ?? episode.seconds)) ?? 0;
  }

  holds(episode: EpisodeRow): boolean {
    return this.track !== undefined && keyOf(this.track.episode) === keyOf(episode);
  }

  /** Readies what was playing when the page was last open. Nothing is fetched until it is played. */
  restore(): void {
    const track = recall<Track>('track');
    if (track) this.load(track);
  }

  play(track: Track, fromSeconds?: number): void {
    if (!this.holds(track.episode) || this.media.error) this.load(track);
    if (fromSeconds !== undefined) this.seek(fromSeconds);
    // A refusal shows as the element's `error`, or as its staying paused.
    this.media.play().catch(() => this.changed());
  }

  toggle(track = this.track): void {
    if (track && this.holds(track.episode) && this.isPlaying) this.media.pause();
    else if (track) this.play(track);
  }

  seek(seconds: number): void {
    const isReady = this.media.readyState >= HTMLMediaElement.HAVE_METADATA;
    this.startSeconds = isReady ? undefined : seconds;
    if (isReady) this.media.currentTime = seconds;
    this.changed();
  }

  skip(bySeconds: number): void {
    this.seek(Math.max(0, Math.min(this.seconds + bySeconds, this.length || Number.POSITIVE_INFINITY)));
  }

  nextSpeed(): void {
    this.speed = SPEEDS[(SPEEDS.indexOf(this.speed) + 1) % SPEEDS.length] ?? 1;
    keep('speed', this.speed);
    this.applySpeed();
    this.changed();
  }

  close(): void {
    this.media.removeAttribute('src');
    this.media.load();
    this.track = undefined;
    keep('track', undefined);
    this.changed();
  }

  private load(track: Track): void {
    this.close();
    const { episode, podcast } = track;
    const progress = progressOf(episode);
    this.track = track;
    keep('track', track);
    this.startSeconds = progress && !isHeard(progress) ? progress.seconds : 0;
    this.media.src = episode.audio;
    this.applySpeed();
    const artwork = podcast.cover ? [{ src: podcast.cover }] : [];
    if (navigator.mediaSession)
      navigator.mediaSession.metadata = new MediaMetadata({ title: episode.title, artist: podcast.title, artwork });
    this.changed();
  }

  private applySpeed(): void {
    this.media.defaultPlaybackRate = this.speed;
    this.media.playbackRate = this.speed;
  }

  private changed(): void {
    const { track, seconds, length } = this;
    if (track && seconds > 0 && length > 0) keep(keyOf(track.episode), { seconds, length });
    this.dispatchEvent(new Event('change'));
  }
}

export const player = new Player();
