// Starts nginx, and times whole processes.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PACKAGES = { nginx: 'nginx-light', curl: 'curl', gpo: 'gpodder', time: 'time', script: 'bsdutils' };
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

export function demandTools() {
  const missing = Object.keys(PACKAGES).filter(
    (tool) => !PATH.split(':').some((folder) => fs.existsSync(path.join(folder, tool))),
  );
  if (missing.length === 0) return;
  console.error(
    `The benchmark needs ${missing.join(', ')}. On Debian: apt-get install ${missing.map((tool) => PACKAGES[tool]).join(' ')}`,
  );
  process.exit(1);
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Serves `root`/www on loopback. What is under /slow/ is limited to 2 MB a second for each connection. */
export async function startNginx(root) {
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${root}/nginx-temp;`,
  );
  const config = `daemon off; master_process off; pid ${root}/nginx.pid; events {}
    http { access_log off; sendfile on; keepalive_requests 1000000; ${temporary.join(' ')}
      types { application/rss+xml xml; audio/mpeg mp3; audio/mp4 m4a; }
      server { listen 127.0.0.1:${port}; root ${root}/www; location = / { return 204; } location ~ ^/slow/.*mp3$ { limit_rate 2m; } } }`;
  fs.writeFileSync(`${root}/nginx.conf`, config);
  const server = spawn('nginx', ['-c', `${root}/nginx.conf`, '-e', 'stderr'], { env: { PATH }, stdio: 'inherit' });
  const origin = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await fetch(origin).catch(() => false)); tries++) {
    if (tries === 50) throw new Error('nginx did not start');
    await sleep(100);
  }
  return { origin, stop: () => server.kill() };
}

/** Runs the commands in turn. With `flush`, the time includes a closing `sync`, so that no tool gains by not flushing. */
export function measure(folder, commands, { flush = true } = {}) {
  const env = {
    PATH,
    HOME: folder,
    LANG: 'C.UTF-8',
    TERM: 'xterm',
    GPODDER_HOME: `${folder}/gpodder`,
    GPODDER_DOWNLOAD_DIR: `${folder}/library`,
  };
  let megabytes = 0;
  execFileSync('sync');
  const startedMs = performance.now();
  for (const command of commands) {
    const { status, stderr } = spawnSync('time', ['-f', 'peak %M', ...command], {
      cwd: folder,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: 1 << 28,
    });
    if (status !== 0) throw new Error(`${command.join(' ').slice(0, 200)} failed: ${String(stderr).slice(-500)}`);
    megabytes = Math.max(megabytes, (Number(/peak (\d+)\n$/.exec(stderr)[1]) * 1024) / 1e6);
  }
  if (flush) execFileSync('sync');
  return { seconds: (performance.now() - startedMs) / 1000, megabytes };
}
