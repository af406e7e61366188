const MIB = 1024 * 1024;

/** Every bound on outside input. docs/guarantees.md states them for users. */
export const LIMITS = {
  feedBytes: 128 * MIB,
  feedPages: 500,
  xmlDepth: 256,
  entityChars: MIB,
  redirects: 20,
  coverBytes: 16 * MIB,
  sidecarBytes: 32 * MIB,
  chapters: 2000,
  tagBytes: 64 * MIB,
  planBytes: 256 * MIB,
  configBytes: 4 * MIB,
  opmlBytes: 32 * MIB,
  yamlAliases: 10_000,
  titleChars: 1000,
  descriptionChars: 1000,
  concurrency: 256,
  /** For a download whose host states no length. */
  unstatedBodyBytes: 4096 * MIB,
  /** For one `match` or `exclude` on a batch of titles. */
  patternMs: 1000,
  /** With its URL, tags and notes an episode takes kilobytes, so a run gives them to about this many at a time. */
  batchEpisodes: 5000,
  retryAfterMs: 10 * 60_000,
} as const;
