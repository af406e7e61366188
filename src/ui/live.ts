import { DefaultRenderer, Listr, ListrLogger, type ListrTask, ProcessOutput, Spinner } from 'listr2';
import { type Board, describeJob } from './board.js';
import { jobRow, joinWithin } from './rows.js';

const REDRAW_MS = 500;
/** listr2's indent, icon and margin. */
const CHROME_COLUMNS = 6;

/** listr2 goes by whether stdout is a terminal, and we draw on stderr. */
class StderrRenderer extends DefaultRenderer {
  static override nonTTY = true;
}

/** Sets every title just before each redraw, so that thousands of short jobs cost no more drawing than a few. */
class Ticker extends Spinner {
  constructor(private readonly beforeDraw: () => void) {
    super();
  }

  override start(draw?: () => void): void {
    super.start(() => {
      this.beforeDraw();
      draw?.();
    }, REDRAW_MS);
  }
}

/** Shows an overall line and a row for each worker, never one for each episode. Returns how to clear it away. */
export function showLive(board: Board, workers: number): () => Promise<void> {
  const { stderr, stdout } = process;
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const rows: { title: string }[] = [];
  let overall: { title: string } | undefined;

  const refresh = () => {
    const nowMs = performance.now();
    const columns = Math.min(stderr.columns || 80, stdout.columns || 80) - CHROME_COLUMNS;
    const jobs = board.active().slice(0, Math.max(1, (stderr.rows || 24) - 3));
    if (overall) overall.title = joinWithin(board.overall(nowMs), columns);
    for (const [index, row] of rows.entries()) {
      const job = jobs[index];
      const title = job ? jobRow(job, describeJob(job, nowMs), columns) : ' ';
      if (row.title !== title) row.title = title;
    }
  };
  const worker: ListrTask<unknown, typeof StderrRenderer> = {
    title: ' ',
    task: (_context, row) => {
      rows.push(row);
      return finished;
    },
  };
  const logger = new ListrLogger<never>({
    processOutput: new ProcessOutput(stderr, stderr, { dump: [] }),
    useIcons: true,
  });
  const listr = new Listr<unknown, typeof StderrRenderer>(
    {
      title: board.overall(performance.now())[0],
      task: (_context, task) => {
        overall = task;
        return task.newListr(Array<typeof worker>(workers).fill(worker), { concurrent: true });
      },
    },
    {
      renderer: StderrRenderer,
      rendererOptions: { logger, clearOutput: true, formatOutput: 'truncate', spinner: new Ticker(refresh) },
      // Its own handler would exit with 127, before partial work is put away.
      registerSignalListeners: false,
    },
  );
  const running = listr.run();
  return async () => {
    finish();
    await running;
  };
}
