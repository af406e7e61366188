/** Commands that other podcast tools have, and what does their work here. */
const HINTS: [RegExp, string][] = [
  [/^(update|download|fetch|refresh|run)$/, '`seance sync` fetches what is new.'],
  [/^(list|ls|info)$/, '`seance status` lists podcasts, and `seance episodes` their episodes.'],
  [/^subscribe$/, '`seance add URL` subscribes.'],
  [/^(unsubscribe|rm|delete)$/, '`seance remove` unsubscribes, and `seance skip` leaves an episode out.'],
  [/^(pause|resume|unpause|disable|enable)$/, 'A podcast is paused while it has `paused: true` in the config.'],
  [/^unskip$/, 'Run `seance get`, or take the episode off `skip` in the config.'],
];

/** Commander's error, with a hint in place of its guess by spelling. */
export function withHint(error: string): string {
  const [firstLine, name = ''] = /^error: unknown command '(.*)'\n/.exec(error) ?? [];
  const [, hint] = HINTS.find(([pattern]) => pattern.test(name)) ?? [];
  return hint ? `${firstLine}${hint}\n` : error;
}
