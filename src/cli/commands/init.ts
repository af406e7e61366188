import { locateConfig } from '../../config/locate.js';
import { STARTER_CONFIG } from '../../config/starter.js';
import { refuse } from '../../failure/failure.js';
import { saveUserFile } from '../../world/files.js';
import type { Context } from '../context.js';
import { EXIT, type ExitStatus } from '../exit.js';

export default async function init(context: Context): Promise<ExitStatus> {
  const { driver, environment, flags } = context;
  const { path, name, exists } = await driver.run(locateConfig(environment, flags.config, { search: false }));
  if (exists) throw refuse(`${name} exists already`, 'Edit it, or run `seance add URL`.');
  await driver.run(saveUserFile(path, Buffer.from(STARTER_CONFIG)));
  context.print(`Wrote ${name}. Add a podcast with \`seance add URL\`, then run \`seance plan\`.\n`);
  return EXIT.ok;
}
