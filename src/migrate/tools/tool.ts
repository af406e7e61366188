import type { ForeignEpisode } from '../../planner/adoption/foreign.js';
import type { UrlLog } from './url-log.js';

export interface Login {
  username: string;
  password: string;
}

export interface RecordedEpisode extends ForeignEpisode {
  /** Its file in the podcast's folder. */
  fileName: string | undefined;
  state: 'downloaded' | 'deleted' | 'unfinished';
}

/** A podcast as another tool has it. */
export interface Subscription {
  url: string;
  title?: string | undefined;
  /** What the user calls it, where the tool does not know its title. */
  label?: string | undefined;
  paused?: boolean;
  login?: Login | undefined;
  /** Fits the folders that its files go to, as paths in the audio folder. */
  folders?: RegExp | undefined;
  /** The tool puts other podcasts there too. */
  sharesFolders?: boolean;
  episodes?: RecordedEpisode[];
}

/** All that another tool keeps in one place. */
export interface ToolRecords {
  subscriptions: Subscription[];
  /** The titles of subscriptions that have no http(s) feed. */
  unusable: string[];
  log?: UrlLog;
}

export function exactly(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Whether the tool puts this podcast's files in the folder at this path. */
export function isFolderOf({ folders }: Subscription, path: string): boolean {
  return folders?.test(path.normalize('NFC')) ?? false;
}
