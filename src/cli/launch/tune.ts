import { subscribe } from 'node:diagnostics_channel';
import { runInNewContext } from 'node:vm';

/** Later versions may not have these flags, and would complain of them. */
const LAST_KNOWN_NODE = 24;
const FLAGS = [
  // undici's HTTP parser is WebAssembly. Optimising it costs a third of an idle run, and gains nothing on long bodies.
  { tuned: '--no-wasm-tier-up --no-wasm-dynamic-tiering', usual: '--wasm-tier-up --wasm-dynamic-tiering' },
  // Parsing feeds would grow the young generation, which adds a tenth to the memory and saves no time.
  { tuned: '--semi-space-growth-factor=1', usual: '--semi-space-growth-factor=2' },
  { tuned: '--expose-gc', usual: '--no-expose-gc' },
];
/** A plan is over too soon to repay this work on other threads. A long sync would be a fifth slower without it. */
const FOR_PLANS = {
  tuned: '--no-turbo-inlining --no-parallel-scavenge',
  usual: '--turbo-inlining --parallel-scavenge',
};
/** With memory to spare, V8 lets garbage grow to three times what is live. That is quick, and harmless in a small heap. */
const LARGE_HEAP = {
  bytes: 48 << 20,
  checkMs: 250,
  tuned: '--heap-growing-percent=20',
  usual: '--heap-growing-percent=0',
};
const COLLECT_EVERY_BYTES = 8 << 20;
/** Each tells of a buffer that has come in from a host, or gone out to a player. */
const CHUNK_CHANNELS = ['undici:request:bodyChunkReceived', 'seance:serve:chunkSent'];

/** Adjusts V8 for the command line. A program that uses the API keeps its own settings. */
export function tuneV8(load: NodeJS.Require, command: string): void {
  if (Number.parseInt(process.versions.node, 10) > LAST_KNOWN_NODE) return;
  const flags = command === 'plan' ? [...FLAGS, FOR_PLANS] : FLAGS;
  let isTuned = false;
  // While any flag differs V8 rejects cached code, Node's own too, so flags change late and change back.
  const setFlags = () => {
    if (isTuned) return;
    isTuned = true;
    const { getHeapStatistics, setFlagsFromString } = load('node:v8') as typeof import('node:v8');
    setFlagsFromString(flags.map(({ tuned }) => tuned).join(' '));
    process.prependOnceListener('exit', () =>
      setFlagsFromString([...flags, LARGE_HEAP].map(({ usual }) => usual).join(' ')),
    );
    const watch = setInterval(() => {
      if (getHeapStatistics().used_heap_size < LARGE_HEAP.bytes) return;
      clearInterval(watch);
      setFlagsFromString(LARGE_HEAP.tuned);
    }, LARGE_HEAP.checkMs).unref();
  };
  subscribe('undici:client:beforeConnect', setFlags);

  // Left alone, V8 lets tens of megabytes of spent buffers pile up before it frees them.
  let collect: ((options: { type: 'minor' }) => void) | undefined;
  let bytes = 0;
  const countChunk = (message: unknown) => {
    bytes += (message as { chunk: Uint8Array }).chunk.length;
    if (bytes < COLLECT_EVERY_BYTES) return;
    bytes = 0;
    setFlags();
    collect ??= runInNewContext('globalThis.gc');
    collect?.({ type: 'minor' });
  };
  for (const channel of CHUNK_CHANNELS) subscribe(channel, countChunk);
}
