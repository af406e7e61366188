import { STATE_FOLDER } from './layout.js';

// The trash holds one bin, a folder, for each episode that was pruned or replaced. A bin's name says all that is needed
// to empty it on time, so that the trash does not depend on the ledger.

export const TRASH_FOLDER = `${STATE_FOLDER}/trash`;

const HOUR_MS = 3_600_000;
const BIN_NAME = /^(\d{4}-\d\d-\d\d)T(\d\d)(\d\d)(\d\d)Z_(\d+)h_([0-9a-f]+)_[0-9a-f]+$/;

export interface Bin {
  /** From the library's root. */
  path: string;
  trashedMs: number;
  /** How long the config that filled it kept things then, and a hash of that config's path. */
  keepMs: number;
  config: string;
}

export function binPath({ trashedMs, keepMs, config }: Omit<Bin, 'path'>, id: string): string {
  const time = new Date(trashedMs).toISOString().replace(/:|\.\d+/g, '');
  return `${TRASH_FOLDER}/${time}_${Math.ceil(keepMs / HOUR_MS)}h_${config}_${id}`;
}

/** Nothing for a name that we did not give. */
export function binNamed(name: string): Bin | undefined {
  const [, day, hour, minute, second, hours, config] = BIN_NAME.exec(name) ?? [];
  const trashedMs = Date.parse(`${day}T${hour}:${minute}:${second}Z`);
  if (!config || Number.isNaN(trashedMs)) return undefined;
  return { path: `${TRASH_FOLDER}/${name}`, trashedMs, keepMs: Number(hours) * HOUR_MS, config };
}
