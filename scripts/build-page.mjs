import fs from 'node:fs';
import { build } from 'esbuild';

const FOLDER = 'src/serve/page';

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [`${FOLDER}/${entry}`],
    bundle: true,
    minify: true,
    write: false,
    target: ['es2022', 'safari16'],
    logLevel: 'warning',
  });
  return outputFiles[0].text;
}

/** The files of the page that `seance serve` shows, by the names that it serves them under. */
export async function buildPage() {
  return {
    'index.html': fs.readFileSync(`${FOLDER}/index.html`, 'utf8'),
    'icon.svg': fs.readFileSync(`${FOLDER}/icon.svg`, 'utf8'),
    'page.css': await bundle('page.css'),
    'page.js': await bundle('main.ts'),
  };
}
