// What the server tells the page. Links are relative to the page, and all text is plain unless said.

export interface PodcastData {
  id: string;
  title: string;
  author: string | undefined;
  description: string | undefined;
  cover: string | undefined;
  feed: string;
  episodes: number;
  bytes: number;
  /** The day of its newest episode, as YYYY-MM-DD. */
  newest: string | undefined;
  serial: boolean;
  /** It has left the config, and is no longer synced. */
  left: boolean;
  paused: boolean;
  /** Why its last sync failed, if it is still synced. */
  error: string | undefined;
}

export interface LibraryData {
  /** The absolute address of the page, for links that leave it. */
  base: string;
  opml: string;
  newestFeed: string;
  podcasts: PodcastData[];
}

export interface EpisodeRow {
  id: string;
  podcast: string;
  title: string;
  /** YYYY-MM-DD, as the publisher dated it. */
  day: string | undefined;
  seconds: number | undefined;
  season: number | undefined;
  number: number | undefined;
  /** The feed no longer lists it. */
  dropped: boolean;
  summary: string;
  audio: string;
  type: string;
  bytes: number;
  /** Answers with `EpisodeData`. */
  more: string;
}

export interface EpisodeList {
  total: number;
  episodes: EpisodeRow[];
}

export interface EpisodeData {
  /** Safe HTML. */
  notes: string;
  website: string | undefined;
  chapters: { seconds: number; title: string }[];
  transcripts: { name: string; link: string }[];
}
