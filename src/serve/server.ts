import { createServer } from 'node:http';
import type { Config } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import type { PodcastEntry } from '../library/ledger.js';
import { Driver } from '../world/driver.js';
import { NodeWorld } from '../world/node/world.js';
import type { Environment } from '../world/protocol.js';
import { isLoopback, originsFor, parsePublicUrl } from './address.js';
import { Catalogue, type Snapshot } from './catalogue.js';
import { Details } from './details.js';
import { listen } from './listen.js';
import { Secret } from './secret.js';
import { secretPlaces } from './secret-file.js';
import { Settings } from './settings.js';
import { Site } from './site.js';

const DEFAULT_HOST = '127.0.0.1';
/** S-E-A-N on a phone's keypad. */
const DEFAULT_PORT = 7326;

export interface ServeOptions {
  host?: string | undefined;
  port?: number | undefined;
  url?: string | undefined;
  renew?: boolean | undefined;
  environment: Environment;
  warn: (message: string) => void;
}

export interface Serving {
  /** Where the page is: behind the proxy if there is one, on this machine, and then for other machines. */
  addresses: string[];
  /** Whether no other machine can reach it. */
  isLocal: boolean;
  /** Whether the ledger listed nothing at the start, as before a first sync or after it was lost. */
  isEmpty: boolean;
  /** Stops at once, and breaks off the streams that are open. */
  close(): void;
}

/** The longest feed is the only one whose first request would wait noticeably. */
async function readAhead(snapshot: Snapshot, details: Details): Promise<void> {
  const { ledger } = snapshot;
  const sizeOf = ({ podcast }: PodcastEntry) => ledger.episodesOf(podcast).size;
  const [longest] = [...ledger.podcasts.values()].sort((a, b) => sizeOf(b) - sizeOf(a));
  if (!longest) return;
  await snapshot.listing(longest);
  details.memoryOf(longest);
}

/** Serves a library, of which it changes nothing but the secret. */
export async function startServer(config: Config, options: ServeOptions): Promise<Serving> {
  const { library } = config;
  const { host = DEFAULT_HOST, port = DEFAULT_PORT, renew = false, environment, warn } = options;
  const publicUrl = options.url === undefined ? undefined : parsePublicUrl(options.url);
  const driver = new Driver(new NodeWorld(), (event) => event.type === 'warning' && warn(event.message));
  const catalogue = new Catalogue(driver, library, warn);
  const details = new Details(driver, library);
  const snapshot = await catalogue.snapshot();
  await readAhead(snapshot, details);

  // A paused player sends nothing for as long as it likes. Probes find one that has left the network.
  const server = createServer({ keepAlive: true, keepAliveInitialDelay: 60_000 });
  const bound = await listen(server, host, port);
  // Only now, so that a start that fails does not renew the secret.
  const secret = Secret.open(secretPlaces(library, environment.configFolder), renew, warn);
  const reload = () => driver.run(loadConfig(environment, config.file, { allowUnset: true }));
  const settings = new Settings(config, reload, warn);
  const site = new Site({ secret, catalogue, details, publicUrl, settings, warn });
  server.on('request', (request, response) => site.answer(request, response));
  server.on('error', (error) => warn(`Cannot take a connection: ${error.message}`));

  const origins = [...(publicUrl ? [publicUrl] : []), ...originsFor(bound.address, bound.port)];
  return {
    addresses: origins.map((origin) => `${origin}/${secret.text}/`),
    isLocal: !publicUrl && isLoopback(bound.address),
    isEmpty: snapshot.ledger.size === 0,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
