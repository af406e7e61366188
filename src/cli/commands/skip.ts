import { oneLine } from '../../text/safe.js';
import type { Context } from '../context.js';
import { listInConfig } from '../episode-choice.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function skip(context: Context, words: string[]): Promise<ExitStatus> {
  const { editor, podcast, episodes } = await listInConfig(context, 'skip', words);
  await context.driver.run(editor.save());
  const fate =
    podcast.prune && !podcast.paused
      ? ' With `prune` on, its file is due for the trash.'
      : ' Its file stays in the library.';
  for (const { title, path } of context.flags.quiet ? [] : episodes)
    context.print(`Listed "${oneLine(title)}" under \`skip\` in ${editor.name}.${path ? fate : ''}\n`);
  return EXIT.ok;
}
