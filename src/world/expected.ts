import { DISK_FAILURE_KINDS } from '../failure/disk.js';
import { LINE_FAILURE_KINDS } from '../failure/failure.js';
import type { Action, ActionType, Message } from './protocol.js';

type Check = (value: unknown) => boolean;

const nothing: Check = (value) => value === null;
const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const number: Check = (value) => Number.isFinite(value);
const amount: Check = (value) => Number.isFinite(value) && Number(value) >= 0;
const bytes: Check = (value) => value instanceof Uint8Array;
const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function either(...checks: Check[]): Check {
  return (value) => checks.some((check) => check(value));
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every((item) => check(item));
}

function shape(fields: Record<string, Check>): Check {
  const checks = Object.entries(fields).map(([key, check]) => ({ key, check }));
  return (value) => isRecord(value) && checks.every(({ key, check }) => check(value[key]));
}

const fileInfo = { kind: text, size: amount, modifiedMs: number };
const folderEntry = shape({ ...fileInfo, name: text });

const VALUES: Record<ActionType, Check> = {
  now: amount,
  zoneOffsets: listOf(number),
  random: amount,
  sleep: nothing,
  stat: either(nothing, shape(fileInfo)),
  list: either(nothing, listOf(folderEntry)),
  realPath: text,
  volume: shape({ root: text, freeBytes: either(amount, (value) => value === Number.POSITIVE_INFINITY) }),
  read: bytes,
  write: nothing,
  append: nothing,
  flush: nothing,
  rename: nothing,
  clone: nothing,
  setTime: nothing,
  match: either(nothing, listOf(flag)),
  readTables: listOf(either(nothing, listOf(isRecord))),
  remove: nothing,
  makeFolder: nothing,
  removeEmptyFolder: flag,
  copy: shape({ size: amount, checksum: text, audioChecksum: text }),
  request: shape({
    body: amount,
    status: amount,
    headers: (value) => isRecord(value) && Object.values(value).every(text),
  }),
  peekBody: bytes,
  readBody: bytes,
  saveBody: nothing,
  closeBody: nothing,
  self: shape({ machine: text, pid: amount, birth: text }),
  isAlive: flag,
  ageOf: either(nothing, amount),
  keepFresh: nothing,
  run: shape({ status: either(number, text), output: text }),
};

const kind =
  (kinds: readonly string[]): Check =>
  (value) =>
    typeof value === 'string' && kinds.includes(value);
const absent: Check = (value) => value === undefined;
const detail = either(absent, text);

/** The failures that a World can have. */
const failure = either(
  shape({
    kind: kind(DISK_FAILURE_KINDS),
    path: text,
    url: absent,
    detail,
  }),
  shape({
    kind: kind(LINE_FAILURE_KINDS),
    url: (url) => URL.canParse(text(url) ? String(url) : ''),
    detail,
  }),
  shape({ kind: kind(['refused']), message: text, advice: text, url: absent }),
  shape({ kind: kind(['interrupted', 'command', 'bug']), url: absent, detail }),
);

/** Whether a Message can be the answer to this Action. */
export function isExpected(message: Message, action: Action): boolean {
  if (message.type === 'progress') return amount(message.bytes);
  if (message.type === 'done') return VALUES[action.type](message.value);
  return message.type === 'failed' && failure(message.failure);
}
