import type { Snapshot } from './catalogue.js';
import type { Details } from './details.js';
import type { Reply } from './reply.js';
import type { Settings } from './settings.js';

/** One request that knew the secret, with all that answering it takes. */
export interface Visit {
  reply: Reply;
  query: URLSearchParams;
  /** The secret address as this client knows it, with a final slash. */
  base: string;
  snapshot: Snapshot;
  details: Details;
  settings: Settings;
  /** Those of the config's private feeds. What is stored should have none, but a file's tags are the publisher's. */
  secrets: readonly string[];
}
