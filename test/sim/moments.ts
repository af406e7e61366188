/** Options for a run in which `act` happens once, just before the first Action that fits. It may return a failure's kind. */
export function atFirst(fits, act) {
  let isDue = true;
  const beforeAction = (action) => {
    if (!isDue || !fits(action)) return undefined;
    isDue = false;
    return act(action);
  };
  return { beforeAction };
}

/** Fits an Action of this type whose path, or target, fits the pattern. */
export const doing =
  (type, pattern = /./) =>
  (action) =>
    action.type === type && pattern.test(action.path ?? action.to ?? action.from);

/** Fits the writing of an intent to the ledger, which is the last moment before a visible change. */
export const intending = (pattern) => (action) =>
  action.type === 'append' &&
  /^\{"(from|to)"/.test(Buffer.from(action.bytes)) &&
  pattern.test(Buffer.from(action.bytes));

/** Options for a run that dies just before the first Action that fits. */
export const dieAt = (fits) => ({
  beforeStep: ({ queue }) => (queue.some(({ action }) => fits(action)) ? 'die' : undefined),
});

/** The worst power cut. */
export function loseAllUnflushed(disk) {
  disk.cutPower({ chance: () => false, below: () => 0, pick: ([flushed]) => flushed });
}
