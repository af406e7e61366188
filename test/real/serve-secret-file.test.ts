import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { findSecret, makeSecret, secretPlaces } from '../../src/serve/secret-file.ts';
import { Sandbox } from './sandbox.ts';

const KEPT = 'a'.repeat(32);

afterEach(() => vi.restoreAllMocks());

function placesWith(text) {
  const box = new Sandbox();
  box.write('library/.seance/serve-secret', text);
  return secretPlaces(box.path('library'), box.path('config'));
}

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

test.each(['short', `${KEPT}/more`])('"%s" is no secret', (text) => {
  expect(findSecret(placesWith(text))).toBeUndefined();
});

test('a disk that fails is not taken to hold no secret', () => {
  const places = placesWith(KEPT);
  vi.spyOn(fs, 'readFileSync').mockImplementationOnce(failWith('EIO'));
  expect(() => findSecret(places)).toThrow();
});

test('another user’s secret is left as it is', () => {
  const places = placesWith(KEPT);
  vi.spyOn(fs, 'accessSync').mockImplementationOnce(failWith('EACCES'));
  const text = makeSecret(places);
  expect([fs.readFileSync(places.usual, 'utf8'), findSecret(places)]).toEqual([KEPT, { path: places.spare, text }]);
});

test.skipIf(process.platform === 'win32')('a disk with no file modes never gets the secret', () => {
  const places = placesWith('');
  vi.spyOn(fs, 'statSync').mockReturnValueOnce({ mode: 0o777 });
  const text = makeSecret(places);
  expect([fs.readFileSync(places.usual, 'utf8'), findSecret(places)]).toEqual(['', { path: places.spare, text }]);
});
