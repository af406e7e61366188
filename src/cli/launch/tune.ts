import { subscribe } from 'node:diagnostics_channel';
import { runInNewContext } from 'node:vm';

/** Later versions may not have these flags, and would complain of them. */
const LAST_KNOWN_NODE = 24;
const COLLECT_EVERY_BYTES = 8 << 20;

/** Adjusts V8 for the command line. A program that uses the API keeps its own settings. */
export function tuneV8(load: NodeJS.Require): void {
  if (Number.parseInt(process.versions.node, 10) > LAST_KNOWN_NODE) return;
  let isTuned = false;
  // While any flag differs V8 rejects cached code, Node's own too, so flags change late and change back.
  subscribe('undici:client:beforeConnect', () => {
    if (isTuned) return;
    isTuned = true;
    const { setFlagsFromString } = load('node:v8') as typeof import('node:v8');
    // undici's HTTP parser is WebAssembly. Optimising it costs a quarter of an idle run, and gains nothing on long bodies.
    setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering --expose-gc');
    process.prependOnceListener('exit', () =>
      setFlagsFromString('--wasm-tier-up --wasm-dynamic-tiering --no-expose-gc'),
    );
  });

  // Left alone, V8 lets some 60 MB of spent socket buffers pile up before it frees them.
  let collect: ((options: { type: 'minor' }) => void) | undefined;
  let bytes = 0;
  subscribe('undici:request:bodyChunkReceived', (message) => {
    bytes += (message as { chunk: Uint8Array }).chunk.length;
    if (bytes < COLLECT_EVERY_BYTES) return;
    bytes = 0;
    collect ??= runInNewContext('globalThis.gc');
    collect?.({ type: 'minor' });
  });
}
