import type { NetworkSettings, Podcast } from '../config/config.js';
import { hideSecrets } from '../text/safe.js';
import type { Hosts } from './hosts.js';

/** How one podcast talks to the network. */
export interface Client {
  podcast: Podcast;
  network: NetworkSettings;
  hosts: Hosts;
  /** How many requests the run may have open at once, to all hosts together. */
  concurrency?: number;
}

export function hostName({ podcast }: Client, url: string): string {
  return hideSecrets(new URL(url).host, podcast.secrets);
}
