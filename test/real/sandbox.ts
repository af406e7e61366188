import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { Catalogue } from '../support/episodes.ts';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const SEANCE = [process.execPath, path.join(ROOT, 'dist/seance.cjs')];

export async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return `127.0.0.1:${server.address().port}`;
}

/** A catalogue on a real socket. A route may also set `cutAfter`, `stallAfter` and `unframed`. */
export async function startHost(tls) {
  const host = new Catalogue();
  const respond = (incoming, response) => {
    const { status, headers, body, request, route } = host.reply(
      incoming.url.replace(/^http:\/\/[^/]+/, ''),
      incoming.headers,
    );
    const part = body.subarray(0, route?.cutAfter ?? route?.stallAfter);
    request.sent = part.length;
    if (route?.unframed && status === 200)
      return incoming.socket.end(Buffer.concat([Buffer.from('HTTP/1.0 200 OK\r\n\r\n'), part]));
    response.writeHead(status, headers);
    if (part.length === body.length) response.end(part);
    else response.write(part, () => route.cutAfter && incoming.socket.end());
  };
  host.origin = `${tls ? 'https' : 'http'}://${await listen(tls ? https.createServer(tls, respond) : http.createServer(respond))}`;
  return host;
}

export async function until(condition) {
  while (!condition()) await sleep(10);
}

/** A temporary home in which the built command runs. */
export class Sandbox {
  folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'seance-test-')));
  env = { PATH: process.env.PATH, HOME: this.folder, USERPROFILE: this.folder };

  constructor() {
    onTestFinished(() => fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 }));
  }

  path(...parts) {
    return path.join(this.folder, ...parts);
  }

  write(name, content) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  configure(podcasts, more) {
    this.write('seance.yaml', JSON.stringify({ library: 'library', podcasts: [podcasts].flat(), ...more }, null, 2));
  }

  filesIn(folder) {
    const names = fs.existsSync(this.path(folder)) ? fs.readdirSync(this.path(folder), { recursive: true }).sort() : [];
    const files = names.filter((name) => !name.startsWith('.') && fs.statSync(this.path(folder, name)).isFile());
    return Object.fromEntries(files.map((name) => [name, fs.readFileSync(this.path(folder, name))]));
  }

  get files() {
    return this.filesIn('library');
  }

  get partialBytes() {
    return Object.values(this.filesIn('library/.seance/work')).reduce((bytes, part) => bytes + part.length, 0);
  }

  spawn([command, ...args], input) {
    const child = spawn(command, args, { cwd: this.folder, env: this.env });
    onTestFinished(() => child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of Object.keys(output)) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    child.stdin.on('error', () => {}).end(input);
    const ended = once(child, 'close').then(([status]) => ({ ...output, status }));
    return Object.assign(ended, { child, output });
  }

  run(args, input) {
    return this.spawn([...SEANCE, ...(Array.isArray(args) ? args : args.split(' '))], input);
  }

  async ok(args, input) {
    const result = await this.run(args, input);
    expect(result.status, result.stderr).toBe(0);
    return result.stdout;
  }

  /** The message of a run that fails as it should: with status 1 and no stack trace. */
  async fails(args, input) {
    const { status, stderr } = await this.run(args, input);
    expect(status, stderr).toBe(1);
    expect(stderr).not.toMatch(/^\s+at |Internal error/m);
    return stderr;
  }
}

export async function subscribed(count, fields, more) {
  const [box, host] = [new Sandbox(), await startHost()];
  const episodes = host.episodes(count, fields);
  const url = host.feed(episodes);
  box.configure(url, more);
  return { box, host, episodes, url };
}
