import { Machine } from './machine.ts';

/** A machine with one podcast of `count` episodes, which has not run yet. */
export function subscribed(count, fields, more) {
  const machine = new Machine();
  const episodes = machine.host.episodes(count, fields);
  machine.configure(machine.host.feed(episodes), more);
  return { machine, episodes };
}

export const redirect = (location, headers) => ({ status: 302, headers: { location, ...headers } });
