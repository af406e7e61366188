import type { IncomingMessage, ServerResponse } from 'node:http';
import { explain, sentenceOf } from '../failure/explain.js';
import { failureOf } from '../failure/failure.js';
import { decodeEscapes } from '../text/url.js';
import { codeOf } from '../world/node/errors.js';
import { originOf } from './address.js';
import type { Catalogue } from './catalogue.js';
import type { Details } from './details.js';
import { isPageFile, sendPageFile } from './page-files.js';
import { Reply } from './reply.js';
import { route } from './routes.js';
import type { Secret } from './secret.js';
import type { Settings } from './settings.js';

export interface SiteParts {
  secret: Secret;
  catalogue: Catalogue;
  details: Details;
  /** The address behind a proxy, with no final slash. */
  publicUrl: string | undefined;
  settings: Settings;
  warn: (message: string) => void;
}

function namesIn(path: string): string[] {
  return path.split('/').filter(Boolean).map(decodeEscapes);
}

/** Answers requests: it checks the secret, and passes on those that have it. */
export class Site {
  private readonly prefix: string[];
  private lastProblem = '';

  constructor(private readonly parts: SiteParts) {
    this.prefix = parts.publicUrl ? namesIn(new URL(parts.publicUrl).pathname) : [];
  }

  answer(request: IncomingMessage, response: ServerResponse): void {
    const reply = new Reply(request, response);
    this.admit(request, reply).catch((error: unknown) => {
      if (codeOf(error) === 'ERR_STREAM_PREMATURE_CLOSE') return;
      const failure = failureOf(error);
      const problem = sentenceOf(explain(failure));
      if (problem !== this.lastProblem) this.parts.warn(problem);
      this.lastProblem = problem;
      reply.status(failure.kind === 'bug' ? 500 : 503);
    });
  }

  private async admit(request: IncomingMessage, reply: Reply): Promise<void> {
    const { secret, catalogue, details, publicUrl, settings } = this.parts;
    const [path = '', query] = (request.url ?? '').replace(/^https?:\/\/[^/]*/i, '').split(/\?(.*)/s);
    const [given = '', ...names] = this.withoutPrefix(namesIn(path));
    if (!secret.matches(given)) return reply.status(404);
    if (request.method !== 'GET' && request.method !== 'HEAD') return reply.status(405, { Allow: 'GET, HEAD' });
    // The page's links are relative, so its own address has to end in a slash.
    if (names.length === 0 && !path.endsWith('/')) return reply.status(302, { Location: `${secret.text}/` });
    const name = names.join('/') || 'index.html';
    if (isPageFile(name)) return sendPageFile(reply, name);
    const base = `${publicUrl ?? originOf(request)}/${secret.text}/`;
    const snapshot = await catalogue.snapshot();
    await settings.refresh();
    const { secrets } = settings;
    await route({ reply, query: new URLSearchParams(query), base, snapshot, details, settings, secrets }, names);
  }

  /** Some proxies pass the path of --url on, and some take it off. */
  private withoutPrefix(names: string[]): string[] {
    return this.prefix.every((name, index) => names[index] === name) ? names.slice(this.prefix.length) : names;
  }
}
