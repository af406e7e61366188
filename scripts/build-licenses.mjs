// The bundles hold other people's packages, whose licenses have to go with them.
import fs from 'node:fs';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8'));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => fs.readFileSync(`${folder}/${file}`, 'utf8').trim());
  return [`# ${name} ${version} (${license})`, ...texts].join('\n\n');
}

export function writeLicenses(bundledFiles) {
  const folders = bundledFiles
    .flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [])
    .map((folder) => fs.realpathSync(folder));
  fs.writeFileSync('dist/LICENSES.txt', `${[...new Set(folders)].sort().map(noticeOf).join('\n\n')}\n`);
}
