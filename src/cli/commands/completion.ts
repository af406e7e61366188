import { refuse } from '../../failure/failure.js';
import { SCRIPTS } from '../completion/scripts.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function completion(context: Context, [shell = '']: string[]): Promise<ExitStatus> {
  const script = SCRIPTS.get(shell);
  if (!script) throw refuse(`There is no completion for "${shell}"`, 'Ask for `bash`, `zsh` or `fish`.');
  context.print(script);
  return EXIT.ok;
}
