import { searchDirectory } from '../../directory/directory.js';
import { refuse } from '../../failure/failure.js';
import { oneLine } from '../../text/safe.js';
import { renderListings } from '../../ui/listings.js';
import { paintFor } from '../../ui/paint.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function search(context: Context, args: string[]): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const words = oneLine(args.join(' '));
  if (!words) throw refuse('There is nothing to search for', "Give a few words of the podcast's name.");
  // An address may hold a token, which is not for the directory to see.
  if (words.includes('://')) throw refuse('That is an address, not a name', 'Give it to `seance add`.');
  const podcasts = await driver.run(searchDirectory(environment, words));
  if (flags.json) context.print(`${JSON.stringify({ podcasts }, null, 2)}\n`);
  else context.print(renderListings(words, podcasts, paintFor(process.stdout), await context.wrapper()));
  return EXIT.ok;
}
