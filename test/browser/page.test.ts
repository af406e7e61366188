import { encode } from 'uqr';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { coverPicture } from '../../fixtures/demo/covers.mjs';
import { writeLargeLibrary } from '../../fixtures/large-library.mjs';
import { mp3 } from '../../fixtures/mp3.mjs';
import { Sandbox, startHost } from '../real/sandbox.ts';
import { serve } from '../real/served.ts';
import { launchChromium } from './chromium.ts';

const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const DESKTOP = { viewport: { width: 1280, height: 800 } };
const MINUTE_BYTES = 960_000;

let browser;
beforeAll(async () => {
  browser = await launchChromium();
}, 120_000);
afterAll(() => browser?.close());

const eventually = (read) => expect.poll(read, { timeout: 60_000 });

/** The page in a new profile. `trouble` gathers errors, refusals by its policy, and requests to any other place. */
async function open(box, device = DESKTOP) {
  const server = await serve(box);
  const context = await browser.newContext(device);
  onTestFinished(() => context.close());
  const [page, trouble] = [await context.newPage(), []];
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  page.on('request', (request) => request.url().startsWith(server.address) || trouble.push(request.url()));
  await page.goto(server.address);
  await page.locator('h1, .notice').waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  return { server, context, page, trouble, press, titles: () => page.locator('.episode h3').allTextContents() };
}

async function twoPodcasts() {
  const [box, host] = [new Sandbox(), await startHost()];
  const extra = `<itunes:image href="${host.file('/moon.png', coverPicture('moon')).url}"/>`;
  const chapters =
    '<psc:chapters><psc:chapter start="0:00" title="Dusk"/><psc:chapter start="0:40" title="Dawn"/></psc:chapters>';
  const long = host.episode(3, {
    title: 'Café',
    body: mp3(3, MINUTE_BYTES),
    notes: '<p>A lighthouse (https://example.org/light).</p>',
    extra: chapters,
  });
  const wide = host.episode(2, { title: 'W'.repeat(90), notes: 'w'.repeat(300) });
  box.configure([
    host.feed([host.episode(1), long], { extra }),
    host.feed([wide], { path: '/tides.xml', title: 'Tides' }),
  ]);
  await box.ok('sync');
  return { box, host, wide };
}

test.each([
  ['a phone', PHONE],
  ['a desktop', DESKTOP],
])('on %s it shows podcasts, covers and episodes within the screen, and asks nobody else', async (_, device) => {
  const { box, wide } = await twoPodcasts();
  const { page, trouble, titles, press } = await open(box, device);
  expect(await titles()).toEqual(['Café', wide.title, 'Part 1']);
  await eventually(() => page.locator('#shelf img').evaluate((image) => image.naturalWidth)).toBe(400);
  await press(wide.title);
  await press(`Play ${wide.title}`);
  await page.locator('.notes').waitFor();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(device.viewport.width);

  await page.locator('#shelf').getByText('Night Radio').click();
  await eventually(titles).toEqual(['Café', 'Part 1']);
  await page.getByText('Newest first').click();
  await eventually(titles).toEqual(['Part 1', 'Café']);
  await page.goBack();
  await eventually(titles).toEqual(['Café', 'Part 1']);
  expect(trouble).toEqual([]);
});

test('it follows the system’s light or dark scheme', async () => {
  const { page } = await open((await twoPodcasts()).box);
  async function redOfPaper(colorScheme) {
    await page.emulateMedia({ colorScheme });
    return page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  }
  expect(await redOfPaper('light')).toBeGreaterThan(200);
  expect(await redOfPaper('dark')).toBeLessThan(50);
});

test('it plays from a chapter, goes on while one browses, and takes up its place after a reload', async () => {
  const { page, press, trouble } = await open((await twoPodcasts()).box);
  const position = async () => Number(await page.getByRole('slider').inputValue());
  await press('Café');
  expect(await page.locator('.notes a').getAttribute('href')).toBe('https://example.org/light');
  await page.getByRole('button', { name: 'Dawn' }).click();
  await page.locator('#shelf').getByText('Tides').click();
  await eventually(position).toBeGreaterThan(40);
  await press('Pause');
  const paused = await position();
  await press('Back 15 seconds');
  expect(await position()).toBe(paused - 15);

  await page.reload();
  await eventually(position).toBe(paused - 15);
  await press('Play');
  await eventually(position).toBeGreaterThan(paused - 15);
  await page.getByRole('slider').fill('60');
  await page.locator('#shelf').getByText('Night Radio').click();
  await page.getByText(/· Played/).waitFor();
  expect(trouble).toEqual([]);
});

test('a search looks at titles, podcasts and notes, whatever their case and accents', async () => {
  const { page, titles } = await open((await twoPodcasts()).box);
  for (const [words, found] of [
    ['CAFE', ['Café']],
    ['radio part', ['Part 1']],
    ['night lighthouse', ['Café']],
    ['<p> (', []],
  ]) {
    await page.getByRole('searchbox').fill(words);
    await page.getByRole('heading', { name: words }).waitFor();
    expect(await titles()).toEqual(found);
  }
});

test('it offers a feed as a link and a QR code, and shows which feeds fail', async () => {
  const { box, host } = await twoPodcasts();
  host.routes.delete('/tides.xml');
  await box.fails('sync');
  const { page, server, press } = await open(box, PHONE);
  await page.getByText('Sync failed').click();
  expect(await page.locator('.trouble').textContent()).toContain('HTTP 404');
  await press('Subscribe');
  const address = await page.getByRole('textbox').inputValue();
  expect(address).toBe((await server.feedUrls())[1]);
  const drawn = await page.locator('.qr path').evaluate((path) => {
    const places = [...Array(path.ownerSVGElement.viewBox.baseVal.width).keys()];
    return places.map((y) => places.map((x) => path.isPointInFill(new DOMPoint(x + 0.5, y + 0.5))));
  });
  expect(drawn).toEqual(encode(address, { ecc: 'M', border: 4 }).data);
});

test('notes and transcripts run nothing, load nothing, and do not pass the secret on', async () => {
  const [box, host] = [new Sandbox(), await startHost()];
  const hostile = `<script>document.title='ran'</script><img src="${host.origin}/pixel" onerror="document.title='ran'"><a href="${host.file('/site', 'Hello').url}">Our site</a>`;
  const extra = `<podcast:transcript url="${host.file('/words.html', hostile).url}" type="text/html"/>`;
  box.configure({
    url: host.feed([host.episode(1, { notes: hostile, extra })]),
    name: '<img src=x>',
    sidecars: ['transcripts'],
  });
  await box.ok('sync');
  const { page, context, press, trouble } = await open(box);
  async function follow(from, name) {
    const [opened] = await Promise.all([context.waitForEvent('page'), from.getByRole('link', { name }).click()]);
    await opened.waitForLoadState();
    return opened;
  }
  await press('Part 1');
  await follow(page, 'Our site');
  expect(await page.locator('.tiles .title').textContent()).toBe('<img src=x>');
  const transcript = await follow(page, 'Transcript');
  expect([await page.title(), await transcript.title(), trouble]).toEqual(['Séance', '', []]);
  await transcript.getByRole('link').click();
  await eventually(() => host.asked('/site').map(({ headers }) => headers.referer)).toEqual([undefined, undefined]);
  expect(host.asked('/pixel')).toEqual([]);
});

test('of 5,000 episodes it holds only those scrolled to, and a search finds any', async () => {
  const box = new Sandbox();
  writeLargeLibrary(box.folder, 5000);
  const { page, titles } = await open(box, PHONE);
  const first = await titles();
  expect(first.length).toBeLessThan(100);
  await page.locator('.foot').scrollIntoViewIfNeeded();
  await eventually(async () => (await titles())[first.length]).toBe(`Part ${5000 - first.length}`);
  await page.getByRole('searchbox').fill('part 1234');
  await eventually(async () => (await titles())[0]).toBe('Part 1234');
});

test('it says when the library is empty, and when the server has gone', async () => {
  const box = new Sandbox();
  box.configure([]);
  const { page, server } = await open(box);
  await page.getByText('seance sync').waitFor();
  await server.stop();
  await page.getByRole('searchbox').fill('anything');
  expect(await page.locator('#view').getByRole('alert').textContent()).toContain('does not answer');
});
