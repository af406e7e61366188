import { expect, test } from 'vitest';
import { hideSecrets } from '../../src/text/safe.ts';
import { errorsIn, parse } from './config-text.ts';

const podcastOf = (entry, defaults) => parse(JSON.stringify({ defaults, podcasts: [entry] })).podcasts[0];

test.each([
  ['http://a.test/feed?format=rss&id=12', false],
  ['http://a.test/${KEY}/feed', true],
  ['http://me:pw@a.test/feed', true],
  ['http://a.test/feed?access_token=abc', true],
  ['http://a.test/feed?x=9f8e7d6c5b4a39281706f5e4', true],
  ['http://me@a.test/feed', true],
  ['http://a.test/feed?u=sesame-open-sesame-2024', true],
  ['http://a.test/feed?u=AbeRoTuliMaPeXoNa', true],
  ['http://a.test/feed?member=12', true],
  ['http://a.test/feed?key', false],
  ['http://a.test/feed?keyword=tides&author=me', false],
  ['http://a.test/feed?u=8273645519203847', true],
  ['http://a.test/feed?u=qwhzkrtmvbxplnds', true],
  ['http://a.test/feed?u=aBkeRoTuliMaPeXo', true],
  ['http://a.test/feed?u=abacadaefagahaijakalam', true],
  ['http://a.test/feed?u=supersecrettoken', true],
  ['http://a.test/feed?u=SECRETTOKENVALUE', true],
  ['http://a.test/feed?u=1234-5678-9012-3456', true],
  ['http://a.test/feed?u=cXdoemtydG12Yg%3D%3D', true],
  ['http://a.test/feed?9f8e7d6c5b4a3928', true],
  ['http://a.test/feed?show=the-night-radio-podcast&since=1700000000000', false],
  ['http://a.test/feed?type=podcast_episodes&show=NightRadioPodcast', false],
  ['http://a.test/feed?from=https://b.test/podcasts/feed', false],
])('%s is private: %s', (url, isPrivate) => {
  expect(parse(`podcasts:\n  - ${url}`).podcasts[0].private).toBe(isPrivate);
});

test.each([
  [{ private: true }, true],
  [{ auth: { username: 'me', password: 'pw' } }, true],
  [{ headers: { 'X-Mine': 'yes' } }, true],
  [{ userAgent: 'Mine' }, false],
])('with %j a podcast is private: %s', (settings, isPrivate) => {
  expect(podcastOf({ url: 'http://a.test/feed', ...settings }).private).toBe(isPrivate);
});

test.each([
  ['82736455', { url: 'http://a.test/p/82736455/feed.xml', private: true }],
  ['qwhzkrtm', { url: 'http://a.test/p/qwhzkrtm.xml', private: true }],
  ['aBkeRoTuliMa', { url: 'http://a.test/aBkeRoTuliMa', private: true }],
  ['correcthorsebattery', { url: 'http://a.test/correcthorsebattery/feed', private: true }],
  ['correct-horse-battery-staple', { url: 'http://a.test/correct-horse-battery-staple', private: true }],
  ['827364551', { url: 'http://a.test/feed?u=827364551', private: true }],
  ['qwhzkrtmvb', { url: 'http://qwhzkrtmvb.a.test/feed', private: true }],
  ['a1b2c3d4', { url: 'http://a.test/a1b2c3d4/feed?key=1' }],
  ['sesame', { url: 'http://a.test/feed?token=sesame' }],
  ['qwhzkrtmvbxplnds', { url: 'http://a.test/feed?u=qwhzkrtmvbxplnds' }],
  ['open sesame', { url: 'http://a.test/feed?token=open%20sesame' }],
  ['open%20sesame', { url: 'http://a.test/feed', auth: { username: 'me', password: 'open sesame' } }],
  ['sesame', { url: 'http://a.test/feed', auth: { username: 'me', password: 'SESAME' } }],
  ['sesame', { url: 'http://me:sesame@a.test/feed' }],
  ['sesame', { url: 'http://sesame@a.test/feed' }],
  ['sesame', { url: 'http://:sesame@a.test/feed' }],
  ['sesame-1234', { url: 'http://sesame-1234.a.test/feed', private: true }],
  ['sesame-1', { url: 'http://a.test/${KEY}/feed' }],
  ['opensesame', { url: 'http://a.test/${PASS}/feed' }],
  ['sesame-1', { url: 'http://a.test/feed', headers: { 'X-Mine': '${KEY}' } }],
  ['sesame-1', { url: 'http://a.test/feed', auth: { username: '${KEY}', password: '' } }],
  ['sesame', { url: 'http://a.test/feed', headers: { 'X-Api-Key': 'sesame' } }],
  ['opensesame', { url: 'http://a.test/feed', headers: { Authorization: 'Bearer opensesame' } }],
])('%s is hidden for %j', (secret, entry) => {
  expect(hideSecrets(`For ${secret}.`, podcastOf(entry).secrets)).toBe('For ….');
});

test('a variable in the headers of the defaults is a secret too', () => {
  expect(podcastOf('http://a.test/feed', { headers: { 'X-Mine': '${KEY}' } }).secrets).toContain('sesame-1');
});

test('a secret that holds a shorter one is hidden whole', () => {
  const { secrets } = podcastOf('http://a.test/feed?key=sesame&token=sesame-and-more');
  expect(hideSecrets('sesame-and-more', secrets)).toBe('…');
});

test.each([
  ...['podcasts', 'episodes', 'subscribers', 'technology', 'conversations', 'highlights', 'Nachrichten', 'strengths'],
  ...['202403', 'night-radio', 'NightRadio', 'behind-the-scenes', 'exclusive', 'Geschichten', 'émissions'],
])('the word %s in a private address stays in titles', (word) => {
  const { secrets } = podcastOf({ url: `http://a.test/${word}/82736455/feed.xml`, private: true });
  expect(hideSecrets(`On ${word}`, secrets)).toBe(`On ${word}`);
});

test('a public address has no secret, and neither is a plain word in a variable one', () => {
  expect(podcastOf('http://a.test/82736455/a1b2c3d4/feed.xml').secrets).toEqual([]);
  expect(podcastOf('http://a.test/${WORD}/feed.xml').secrets).toEqual([]);
});

test('a login is kept out of the address and the id, and bound to its origin', () => {
  const podcast = podcastOf('http://me:sesame@a.test/feed');
  expect(podcast).toMatchObject({
    feed: { url: 'http://a.test/feed' },
    feedId: podcastOf('http://a.test/feed').feedId,
    credentials: { origin: 'http://a.test', headers: { authorization: `Basic ${btoa('me:sesame')}` } },
  });
});

test.each([
  'podcasts:\n  - { url: "http://me:sesame@a.test/f?key=sesame", latset: 1 }',
  'podcasts:\n  - url: http://a.test\n    auth: { username: me, pasword: sesame }',
  'podcasts:\n  - url: http://a.test\n    auth: me:sesame',
  'podcasts:\n  - url: http://a.test\n    headers:\n      "X-Mine": |sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      secert: sesame',
  'podcasts:\n  - url: http://a.test\n    auth: { username: "${UNSET}", password: sesame }',
  'podcasts:\n  - url: http://a.test\n    headers: { X-Mine: "${KEY}", X-Other: sesame, Range: 1 }',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: >-\n        sesame\n       more',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: !<sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password:sesame',
  'podcasts:\n  - url: http://a.test\n    headers:\n      X-Mine: "sesame\n',
  'podcasts:\n  - url: http://a.test\n    headers:\n      - "X-Mine: sesame"\n',
  'podcasts:\n  - { url: "http://a.test/sesameqwhzkrtm/feed", latset: 1 }',
  'podcasts:\n  - { url: "http://a.test/feed?sesame12345", latset: 1 }',
  'podcasts:\n  - http://sesame12345.a.test/feed\n    private: true',
  'podcasts:\n  - http://a.test/feed?key=sesame:\n      latest: 1',
  'podcasts:\n  - url: http://a.test\n    headers: { X-Mine: sesame, Range: 1 }',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: !sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: "a" sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: |sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: !a!sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: !!sesame',
  'podcasts:\n  - url: http://a.test\n    auth:\n      password: *sesame',
  'podcasts:\n  - url: http://a.test\n    auth: { username: me, password: open,sesame }',
  'podcasts:\n  - url: http://a.test\n    auth: { username: me, password:sesame }',
])('errors show no secret from %j', (text) => {
  expect(errorsIn(text)).toMatch(/error/);
  expect(errorsIn(text)).not.toContain('sesame');
});

test('errors show the name of a variable where a secret would be', () => {
  expect(errorsIn('podcasts:\n  - http://a.test/feed?key=${UNSET}')).toContain('feed?key=${UNSET}\n');
});
