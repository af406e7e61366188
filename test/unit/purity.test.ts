import fs from 'node:fs';
import { expect, test } from 'vitest';

const MAY_HAVE_EFFECTS = /^(world\/node|cli|ui)\/|^index\.ts$/;
const PURE = /^(feed|plan|library|media|text|failure)\//;
const EFFECTS =
  /from '(undici|node:(?!path|crypto|zlib|buffer|url|string_decoder))|world\/node|Date\.now|new Date\(\)|performance\.|Math\.random|random(UUID|Bytes)|process\.\w|set(Timeout|Interval)|console\./;

const sources = fs.readdirSync('src', { recursive: true }).filter((path) => path.endsWith('.ts'));
const having = (pattern) => sources.filter((path) => pattern.test(fs.readFileSync(`src/${path}`, 'utf8')));

test('only the Node World, the command line and the terminal do I/O or read the clock', () => {
  expect(having(EFFECTS)).toContain('world/node/disk.ts');
  expect(having(EFFECTS).filter((path) => !MAY_HAVE_EFFECTS.test(path))).toEqual([]);
});

test('the pure folders do not even ask for effects', () => {
  expect(having(/world\/(job|driver)\.js/).filter((path) => PURE.test(path))).toEqual([]);
});
