import { resolveConfig } from '../config/resolve.js';
import { escapeVariables } from '../config/scalars.js';
import type { Client } from '../net/client.js';
import { Hosts } from '../net/hosts.js';
import type { Environment } from '../world/protocol.js';

/** Somebody waits at the keyboard, and can try again. */
const IMPATIENT = { retries: 1, stallTimeout: '15s' };

/** A client for an address that is in no config: the usual User-Agent, and no podcast's login. */
export function plainClient(url: string, environment: Environment): Client {
  const asWritten = { podcasts: [escapeVariables(url)] };
  const { podcasts, network } = resolveConfig(
    { library: '.', podcasts: [url], network: IMPATIENT },
    asWritten,
    '',
    environment,
  );
  const [podcast] = podcasts;
  if (!podcast) throw new Error('One address gave no podcast');
  return { podcast, network, hosts: new Hosts(0) };
}
