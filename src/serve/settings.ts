import type { Config, Podcast } from '../config/config.js';
import { historiesByAddress } from '../config/histories.js';
import type { Ledger } from '../library/ledger.js';
import { stampOf } from './locate.js';

/** What serving needs of the config. It follows edits, as the syncs beside it do. */
export class Settings {
  /** Those of the private feeds, longest first. One that leaves the config stays, as its episodes do. */
  secrets: readonly string[] = [];
  private podcasts: Podcast[] = [];
  private stamp: string | undefined;
  private reading: Promise<void> | undefined;

  constructor(
    private readonly first: Config,
    private readonly reload: () => Promise<Config>,
    private readonly warn: (message: string) => void,
  ) {
    this.take(first);
  }

  /** A config that cannot be read changes nothing. The next sync says what is wrong with it. */
  async refresh(): Promise<void> {
    const stamp = stampOf(this.first.file);
    if (stamp !== this.stamp) {
      this.stamp = stamp;
      this.reading = Promise.resolve(this.reading)
        .then(this.reload)
        .then(
          (config) => this.take(config),
          () => {},
        );
    }
    await this.reading;
  }

  pausedIds(ledger: Ledger): Set<string> {
    const histories = [...historiesByAddress(this.podcasts, ledger)];
    return new Set(histories.filter(([{ paused }]) => paused).map(([, { podcast }]) => podcast));
  }

  private take({ library, podcasts }: Config): void {
    if (library !== this.first.library)
      this.warn(`The config now names another library. To serve ${library}, start \`seance serve\` again.`);
    const secrets = new Set([...this.secrets, ...podcasts.flatMap((podcast) => podcast.secrets)]);
    this.secrets = [...secrets].sort((a, b) => b.length - a.length);
    this.podcasts = podcasts;
  }
}
