import { isUtf8 } from 'node:buffer';
import { type Hider, hiderOfUrls } from '../../config/hiding.js';
import { unicodeFormOf } from '../../text/unicode.js';
import type { Task } from '../task/task.js';

// A private feed's host may put the listener's token in the chapters and transcripts that it makes for them.

/** Hides the config's secrets, and the tokens in the episode's URL and in that of the fetched file. */
export function hiderFor({ client, plan, episode }: Task, url: string | undefined): Hider {
  return hiderOfUrls(client.podcast, [episode?.url, url], [plan.title, episode?.title ?? '']);
}

/** A JSON escape can spell a secret too. */
function unescaped(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text), null, 2);
  } catch {
    return text;
  }
}

/** A fetched text file keeps its bytes unless it holds a secret. It is then saved as UTF-8, without that. */
export function withoutSecrets(task: Task, url: string, bytes: Uint8Array): Uint8Array {
  if (!task.client.podcast.private) return bytes;
  const form = unicodeFormOf(bytes);
  const text = unescaped(new TextDecoder(form === 'utf-8' && !isUtf8(bytes) ? 'latin1' : form).decode(bytes));
  const hidden = hiderFor(task, url)(text);
  return hidden === text ? bytes : Buffer.from(hidden);
}
