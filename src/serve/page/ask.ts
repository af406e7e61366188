/** Asks the server for data. A failure's message is meant for the listener. */
export async function ask<Data>(link: string, signal?: AbortSignal): Promise<Data> {
  const reply = await fetch(link, { signal }).catch(() => undefined);
  if (reply?.ok) return reply.json();
  if (!reply) throw new Error('The server does not answer. Is it running?');
  if (reply.status === 404) throw new Error('This is no longer in the library, or the address was renewed.');
  throw new Error('The server cannot read the library. Its log says why.');
}
