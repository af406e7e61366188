import pLimit from 'p-limit';
import type { NetworkSettings } from '../config/config.js';
import type { Driver } from '../world/driver.js';
import type { Hosts } from './hosts.js';

export interface QueueOptions<T> {
  driver: Driver;
  hosts: Hosts;
  network: NetworkSettings;
  concurrency: number;
  /** Where the work sends its first request, if it sends any. */
  urlOf: (work: T) => string | undefined;
}

/** Performs the work in order, a few at once, until all is done or the run is interrupted. */
export async function runQueue<T>(
  queue: T[],
  perform: (work: T) => Promise<void>,
  { driver, hosts, concurrency, urlOf }: QueueOptions<T>,
): Promise<void> {
  const limit = pLimit(concurrency);
  const deferred: T[] = [];
  const start = async (work: T, mayDefer: boolean) => {
    if (driver.interrupted) return;
    const url = urlOf(work);
    // A host that asked for a pause must not keep the others' episodes waiting.
    if (mayDefer && url && hosts.of(url).pausedUntilMs > 0) deferred.push(work);
    else await perform(work);
  };
  const firstRound = queue.map((work) => limit(start, work, true));
  const secondRound = limit(() => deferred.splice(0).map((work) => limit(start, work, false)));
  await Promise.all([...firstRound, ...(await secondRound)]);
}
