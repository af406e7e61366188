import { subscribe } from 'node:diagnostics_channel';

/** Later versions may not have these flags, and would complain of them. */
const LAST_KNOWN_NODE = 24;

/**
 * undici's HTTP parser is WebAssembly. Optimising it costs a quarter of an idle run and 30 MB, and gains nothing on
 * long bodies. While any flag differs V8 rejects cached code, Node's own too, so they change late and change back.
 */
export function tuneV8(load: NodeJS.Require): void {
  let isTuned = Number.parseInt(process.versions.node, 10) > LAST_KNOWN_NODE;
  subscribe('undici:client:beforeConnect', () => {
    if (isTuned) return;
    isTuned = true;
    const { setFlagsFromString } = load('node:v8') as typeof import('node:v8');
    setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
    process.prependOnceListener('exit', () => setFlagsFromString('--wasm-tier-up --wasm-dynamic-tiering'));
  });
}
