import type { Podcast } from '../config/config.js';
import type { NewEntry } from '../config/edit.js';
import type { ConfigEditor } from '../config/editor.js';
import { NewNames } from '../config/new-names.js';
import { feedKey } from '../config/same-feed.js';
import { escapeVariables, variablesIn } from '../config/scalars.js';
import type { Value } from '../config/splice.js';
import { oneLine } from '../text/safe.js';
import { decodeEscapes, withoutLogin } from '../text/url.js';
import type { Login, Subscription } from './tools/tool.js';

export interface Subscribed {
  added: number;
  /** Those that the config had already. */
  known: number;
  paused: number;
  /** The titles of added podcasts that the config had under another address. */
  namesakes: string[];
  /** The environment variables that now stand for passwords. */
  variables: { name: string; podcast: string }[];
}

/** The other tool's folder: as an absolute path, and as the config is to have it. */
export interface AdoptSetting {
  folder: string;
  written: Value;
}

function loginOf({ url, login }: Subscription): Login | undefined {
  const { username, password } = new URL(url);
  if (login || !(username || password)) return login;
  return { username: decodeEscapes(username), password: decodeEscapes(password) };
}

/** gPodder calls a podcast by its URL until it has read the feed, and a URL may hold a secret. */
function titleOf({ title }: Subscription): string | undefined {
  return title && !title.includes('://') ? oneLine(title) : undefined;
}

function variableName(label: string, taken: Set<string>): string {
  const words =
    label
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toUpperCase()
      .match(/[A-Z\d]+/g) ?? [];
  // A name cannot start with a digit, and those that start with SEANCE_ are given to commands.
  const stem = words
    .slice(0, 4)
    .join('_')
    .replace(/^(?=\d|SEANCE|$)/, 'PODCAST_')
    .replace(/_$/, '');
  let name = `${stem}_PASSWORD`;
  for (let number = 2; taken.has(name); number++) name = `${stem}_PASSWORD_${number}`;
  taken.add(name);
  return name;
}

/** Puts another tool's subscriptions into a config. No password gets in: each becomes a `${NAME}`. */
export class Subscriber {
  readonly result: Subscribed = { added: 0, known: 0, paused: 0, namesakes: [], variables: [] };
  private readonly takenVariables: Set<string>;
  private readonly names: NewNames;

  /** `names` has what each podcast in the config is called. */
  constructor(
    private readonly editor: ConfigEditor,
    private readonly adopt: AdoptSetting,
    names: string[],
  ) {
    this.takenVariables = new Set(variablesIn(editor.text));
    this.names = new NewNames(names);
  }

  subscribe(subscriptions: Subscription[]): void {
    const before = this.editor.config.podcasts;
    const seen = new Set<string>();
    const entries: NewEntry[] = [];
    for (const subscription of subscriptions) {
      const key = feedKey(subscription);
      if (seen.has(key)) continue;
      seen.add(key);
      const known = [...before.entries()].filter(([, { feed }]) => feedKey(feed) === key);
      for (const [index, podcast] of known) this.update(index, podcast, subscription);
      if (known.length > 0) this.result.known++;
      else entries.push(this.entryFor(subscription));
    }
    if (entries.length > 0) this.editor.add(entries);
    this.result.added = entries.length;
  }

  /** For a tool that keeps no addresses: every podcast, also one added later, looks in its folder. */
  adoptForAll(): void {
    const before = this.editor.config.podcasts;
    const isFirst = before.every(({ adoptFrom }) => adoptFrom === undefined || adoptFrom === this.adopt.folder);
    if (isFirst) this.editor.set('defaults', 'adopt', this.adopt.written);
    for (const [index, { adoptFrom }] of this.editor.config.podcasts.entries()) {
      if (adoptFrom === undefined) this.editor.set(index, 'adopt', this.adopt.written);
    }
  }

  private entryFor(subscription: Subscription): NewEntry {
    const title = titleOf(subscription) ?? '';
    if (this.names.isOld(title)) this.result.namesakes.push(title);
    if (subscription.paused) this.result.paused++;
    return {
      url: escapeVariables(withoutLogin(subscription.url)),
      name: this.names.take(title),
      adopt: this.adopt.written,
      paused: subscription.paused || undefined,
      auth: this.authFor(subscription),
    };
  }

  private update(index: number, podcast: Podcast, subscription: Subscription): void {
    this.editor.set(index, 'adopt', this.adopt.written);
    // Migrating again must not undo what the user has changed since.
    if (podcast.adoptFrom === this.adopt.folder) return;
    if (subscription.paused) {
      this.editor.set(index, 'paused', true);
      this.result.paused++;
    }
    const auth = podcast.credentials?.headers.authorization ? undefined : this.authFor(subscription);
    if (auth) this.editor.set(index, 'auth', auth);
  }

  private authFor(subscription: Subscription): Value | undefined {
    const login = loginOf(subscription);
    if (!login) return undefined;
    const podcast = titleOf(subscription) ?? subscription.label ?? new URL(subscription.url).hostname;
    const name = variableName(podcast, this.takenVariables);
    this.result.variables.push({ name, podcast });
    const variable = `\${${name}}`;
    // A user name with no password is a token.
    if (!login.password) return { username: variable, password: '' };
    return { username: escapeVariables(login.username), password: variable };
  }
}
