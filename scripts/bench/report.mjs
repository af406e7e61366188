// Runs contenders against each other, and prints the figures.
export const ROUNDS = Number(process.env.ROUNDS ?? 5);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the contenders in turn, round after round, and prints how the first compares with each other one. */
export function compare(title, contenders, rounds = ROUNDS) {
  const results = Object.keys(contenders).map((name) => ({ name, runs: [] }));
  for (let round = 0; round < rounds; round++) for (const { name, runs } of results) runs.push(contenders[name]());
  console.log(`\n${title}`);
  const timesOf = ({ runs }) => runs.map(({ seconds }) => seconds);
  for (const result of results) {
    const times = timesOf(result);
    const spread = `(${Math.min(...times).toFixed(3)} to ${Math.max(...times).toFixed(3)})`;
    const peak = Math.max(...result.runs.map(({ megabytes }) => megabytes)).toFixed(0);
    const ratio =
      result === results[0]
        ? ''
        : `${results[0].name} takes ${(median(timesOf(results[0])) / median(times)).toFixed(3)}× this`;
    console.log(
      `  ${result.name.padEnd(16)}${median(times).toFixed(3).padStart(8)} s ${spread.padEnd(20)}${peak.padStart(4)} MB peak   ${ratio}`,
    );
  }
}
