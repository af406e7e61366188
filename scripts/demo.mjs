// Serves the demo feeds on loopback, then plans, applies, and plans again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { coverPicture } from '../fixtures/demo/covers.mjs';
import { mp3 } from '../fixtures/mp3.mjs';

const FEEDS = 'fixtures/demo';
const SEANCE = path.resolve('dist/seance.cjs');

const server = createServer(({ url }, response) => {
  // An episode is silence, as many bytes long as its name says.
  const size = Number(/^\/audio\/(\d{1,7})\.mp3$/.exec(url)?.[1]);
  const cover = coverPicture(/^\/covers\/(\w+)\.png$/.exec(url)?.[1]);
  if (size) response.end(mp3(size, size));
  else if (cover) response.end(cover);
  else if (fs.readdirSync(FEEDS).includes(url.slice(1))) response.end(fs.readFileSync(FEEDS + url));
  else response.writeHead(404).end();
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const origin = `http://127.0.0.1:${server.address().port}`;
const folder = fs.mkdtempSync(path.join(tmpdir(), 'seance-demo-'));
const config = `library: ./Podcasts
network: { limitRate: 4MB } # slow enough to watch
podcasts:
  - ${origin}/night-radio.xml
  - ${origin}/slow-roads.xml
  - ${origin}/long-player.xml
  - url: ${origin}/tide-tables.atom
    latest: 1
`;
fs.writeFileSync(path.join(folder, 'seance.yaml'), config);
console.log(`$ cat seance.yaml\n${config}`);

const env = { ...process.env, XDG_CACHE_HOME: path.join(folder, 'cache'), no_proxy: '127.0.0.1', SEANCE_CONFIG: '' };
for (const args of [['plan'], ['apply'], ['plan', '--detailed-exitcode']]) {
  console.log(`$ seance ${args.join(' ')}`);
  const [status] = await once(
    spawn(process.execPath, [SEANCE, ...args], { cwd: folder, env, stdio: 'inherit' }),
    'exit',
  );
  if (status !== 0) process.exit(1);
  console.log();
}
server.close();
console.log(`The tagged library is in ${path.join(folder, 'Podcasts')}`);
console.log(`To listen to it in a browser, run this and open the address that it prints:

  node "${SEANCE}" serve --config "${path.join(folder, 'seance.yaml')}"`);
