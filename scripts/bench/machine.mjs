// Starts the hosts, and times whole processes.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const PACKAGES = {
  nginx: 'nginx-light',
  curl: 'curl',
  gpo: 'gpodder',
  newsboat: 'newsboat',
  time: 'time',
  script: 'bsdutils',
  bash: 'bash',
};
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

/** Each stands for a host of its own. */
export const ADDRESSES = Array.from({ length: 25 }, (_, index) => `127.0.0.${index + 1}`);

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
      server { ${ADDRESSES.map((address) => `listen ${address}:${port};`).join(' ')}
        root ${root}/www; location = / { return 204; } location ~ ^/slow/.*mp3$ { limit_rate 2m; } } }`;
  fs.writeFileSync(`${root}/nginx.conf`, config);
  const server = spawn('nginx', ['-c', `${root}/nginx.conf`, '-e', 'stderr'], { env: { PATH }, stdio: 'inherit' });
  const origin = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await fetch(origin).catch(() => false)); tries++) {
    if (tries === 50) throw new Error('nginx did not start');
    await sleep(100);
  }
  return { port, stop: () => server.kill() };
}

export async function startFeedHost(root) {
  const port = await freePort();
  const script = path.join(import.meta.dirname, 'feed-host.mjs');
  const server = spawn(process.execPath, [script, `${root}/www`, port, ...ADDRESSES], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  await once(server.stdout, 'data');
  return { port, stop: () => server.kill() };
}

export function shellWords(command) {
  return command.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ');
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
  const timed = commands.map((command) => `command time -f 'peak %M' ${shellWords(command)} > /dev/null`);
  // The shell keeps the time, since starting a process from this large one takes a tenth of an idle run.
  const script = [
    'set -e',
    'sync',
    'start=$EPOCHREALTIME',
    ...timed,
    flush ? 'sync' : '',
    'echo $start $EPOCHREALTIME',
  ];
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script.join('\n')], {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${commands[0].join(' ').slice(0, 200)} failed: ${stderr.slice(-500)}`);
  const [start, end] = stdout.split(' ').map(Number);
  const peaksKib = Array.from(stderr.matchAll(/peak (\d+)$/gm), ([, kib]) => Number(kib));
  return { seconds: end - start, megabytes: (Math.max(...peaksKib) * 1024) / 1e6 };
}
