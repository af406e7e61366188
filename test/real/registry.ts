import { spawn } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { listen, ROOT } from './sandbox.ts';

/** An npm registry on loopback that offers what this project has installed. */
export async function startRegistry() {
  const folders = Object.keys(JSON.parse(fs.readFileSync(`${ROOT}/package-lock.json`)).packages).filter(
    (folder) => folder && fs.existsSync(`${ROOT}/${folder}`),
  );
  const installed = folders.map((folder) => ({
    folder,
    manifest: JSON.parse(fs.readFileSync(`${ROOT}/${folder}/package.json`)),
  }));
  const address = await listen(
    http.createServer((request, response) => {
      const wanted = decodeURIComponent(request.url.slice(1));
      if (wanted.startsWith('-/')) {
        const { dir, base } = path.parse(`${ROOT}/${installed[Number.parseInt(wanted.slice(2), 10)].folder}`);
        return spawn('tar', ['-cf', '-', '--exclude', `${base}/node_modules`, '-C', dir, base]).stdout.pipe(response);
      }
      const versions = installed.flatMap(({ manifest }, index) =>
        manifest.name === wanted
          ? [[manifest.version, { ...manifest, dist: { tarball: `http://${address}/-/${index}.tgz` } }]]
          : [],
      );
      response
        .writeHead(versions.length > 0 ? 200 : 404)
        .end(JSON.stringify({ name: wanted, 'dist-tags': {}, versions: Object.fromEntries(versions) }));
    }),
  );
  return `http://${address}/`;
}
