import { expect } from 'vitest';
import { afterId3 } from '../../fixtures/mp3.mjs';
import { OVERLAP_BYTES } from '../../src/apply/transfer/resume.ts';
import { isAudio, soundOf, soundsIn, soundsOf, workOf } from '../support/episodes.ts';
import { LEDGER, LIBRARY, Machine } from './machine.ts';
import { FOREIGN, SECRET } from './scenarios.ts';

/** A scenario's machine, and the files before and after a sync in which nothing goes wrong. */
export async function stage(scenario, seed) {
  const machine = new Machine({ seed });
  await scenario(machine);
  for (const [path, bytes] of Object.entries(FOREIGN)) machine.put(path, bytes);
  machine.commands = [];
  const reference = machine.snapshot();
  expect(await reference.sync()).toMatchObject({ failed: 0, remaining: 0 });
  expect(reference.files).not.toEqual(machine.files);
  return { machine, before: machine.files, after: reference.files, commands: reference.commands.length };
}

/** What must hold at every moment. */
export function checkAlways(machine, { before, after, otherSounds = [] }) {
  const { files } = machine;
  const known = [...Object.values(before), ...Object.values(after)];
  const offered = soundsOf([...machine.host.routes.values()]);
  const sounds = new Set([...soundsIn(before), ...soundsIn(after), ...otherSounds]);
  for (const [path, bytes] of Object.entries(files)) {
    let isWhole = known.some((other) => other.equals(bytes));
    if (isAudio(path)) isWhole ||= sounds.has(soundOf(bytes));
    if (path.endsWith('.m3u8')) isWhole = /^#EXTM3U\n.*\n(#EXTINF.*\n.*\n)*$/.test(bytes.toString());
    if (!isWhole) expect.fail(`${path} is partial or spliced`);
  }
  for (const [path, bytes] of Object.entries(FOREIGN))
    if (!files[path]?.equals(bytes)) expect.fail(`${path} was touched`);

  const present = soundsIn(files);
  const kept = [...present, ...soundsIn(machine.trash)];
  const whole = soundsIn(before).filter((sound) => offered.includes(sound) || soundsIn(after).includes(sound));
  // A full disk empties the trash early, and the run says so.
  const wasEmptied = machine.shown.flat().some(({ message }) => message?.startsWith('Emptied the oldest'));
  if (!wasEmptied) expect(kept, 'audio, in the library or its trash').toEqual(expect.arrayContaining(whole));
  const staying = soundsIn(before).filter((sound) => soundsIn(after).includes(sound));
  expect(present, 'audio that was to stay').toEqual(expect.arrayContaining(staying));
  expect(present.length, 'episodes, while replacements arrive').toBeGreaterThanOrEqual(
    Math.min(soundsIn(before).length, soundsIn(after).length),
  );
}

/** The audio bytes that a run from here may fetch: what the disk lacks, and an overlap for each resume. */
export function bytesLacking(machine) {
  const present = soundsIn(machine.files);
  const parts = machine.workFiles;
  let lacking = 0;
  for (const [path, { body, isDoubt }] of machine.host.routes) {
    // Audio that the library has is fetched only to settle a doubt, and only until the verdict is recorded.
    const isUnsettled = isDoubt && !/sameAs.*\}\n/.test(machine.read(LEDGER));
    if (!path.startsWith('/audio/') || (present.includes(soundOf(body)) && !isUnsettled)) continue;
    const missing = parts
      .flatMap((part) => [
        [body, part],
        [afterId3(body), afterId3(part)],
      ])
      .map(([whole, part]) =>
        whole.subarray(0, part.length).equals(part) && part.length > OVERLAP_BYTES
          ? whole.length - part.length + OVERLAP_BYTES
          : Number.POSITIVE_INFINITY,
      );
    // A part whose end was lost in a power cut costs one overlap to find out.
    lacking += Math.min(body.length + (parts.some((part) => part.at(-1) === 0) ? OVERLAP_BYTES : 0), ...missing);
  }
  return lacking;
}

/** Once faults stop, one run is enough. */
export async function checkConverges(machine, expected) {
  const { after, commands } = expected;
  expect(await machine.sync(), JSON.stringify(machine.problems)).toMatchObject({ failed: 0, remaining: 0 });
  const fetched = machine.host.sent();
  checkAlways(machine, expected);
  expect(machine.paths).toEqual(Object.keys(after));
  const unsure = expected.otherSounds ? machine.paths.filter(isAudio) : [];
  for (const [path, bytes] of Object.entries(machine.files)) {
    const isSame =
      isAudio(path) && expected.anyTags ? soundOf(bytes) === soundOf(after[path]) : bytes.equals(after[path]);
    if (!isSame && !unsure.includes(path)) expect.fail(`${path} differs from what an undisturbed sync writes`);
  }
  expect([machine.workFiles, machine.emptyFolders]).toEqual([[], []]);
  expect(new Set(machine.commands.map(({ env }) => env.SEANCE_PATH)).size).toBe(commands);

  const plan = await machine.plan();
  expect(plan.summary.steps, workOf(plan).join()).toBe(0);
  const verdicts = await machine.verify();
  expect(Object.values(verdicts).filter((verdict) => verdict !== 'intact' && verdict !== 'deleted')).toEqual([]);
  expect(machine.paths.filter((path) => !verdicts[path]).sort()).toEqual(Object.keys(FOREIGN));
  const outputs = [
    JSON.stringify(machine.shown),
    machine.disk.files(LIBRARY)[LEDGER],
    ...machine.paths,
    ...Object.values(machine.files),
  ];
  expect(outputs.filter((output) => output.includes(SECRET))).toEqual([]);
  expect(JSON.stringify(machine.shown)).not.toContain('"kind":"bug"');
  return fetched;
}
