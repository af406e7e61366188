import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { refuse } from '../failure/failure.js';
import { oneLine } from '../text/safe.js';
import { codeOf } from '../world/node/errors.js';

function refusalOf(code: string, host: string, port: number): Error {
  if (code === 'EADDRINUSE')
    return refuse(`Port ${port} is in use at ${host}`, 'Stop the server that has it, or choose another with --port.');
  if (code === 'EACCES')
    return refuse(`This user may not listen on port ${port}`, 'Choose one above 1023 with --port.');
  return refuse(
    `Cannot listen at "${oneLine(host)}" (${code})`,
    "Give --host one of this machine's addresses with no port, or 0.0.0.0 for all. A proxy's address goes in --url.",
  );
}

/** `host` may be an IPv6 address in brackets, as in a URL. */
export async function listen(server: Server, host: string, port: number): Promise<AddressInfo> {
  const name = host.trim().replace(/^\[(.*)\]$/, '$1');
  // Node takes no host to mean every address, and that is what `--host "$UNSET"` gives.
  if (name === '') throw refusalOf('it is empty', host, port);
  try {
    await once(server.listen(port, name), 'listening');
  } catch (error) {
    throw refusalOf(codeOf(error), host, port);
  }
  return server.address() as AddressInfo;
}
