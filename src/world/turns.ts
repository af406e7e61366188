/** Something that only so many jobs may hold at once. */
export interface Turn {
  key: string;
  /** 1 unless given. */
  limit?: number;
  /** Goes ahead of those who wait already. */
  isUrgent?: boolean;
  /** Whether the wait may be long, so that the job stands by and other work can start in its place. */
  isSlow?: boolean;
  /** The host whose turn it is, as the user is told of a wait. */
  host?: string;
}

/** Who holds and who waits for each key. */
export class Turns {
  private readonly lines = new Map<string, { holders: number; waiters: (() => void)[] }>();

  /** Nothing if the turn is free at once. */
  acquire({ key, limit = 1, isUrgent }: Turn): Promise<void> | undefined {
    const line = this.lines.get(key) ?? { holders: 0, waiters: [] };
    this.lines.set(key, line);
    if (line.holders >= limit) {
      return new Promise((resolve) => (isUrgent ? line.waiters.unshift(resolve) : line.waiters.push(resolve)));
    }
    line.holders++;
    return undefined;
  }

  release(key: string): void {
    const line = this.lines.get(key);
    const next = line?.waiters.shift();
    if (next) next();
    else if (line && --line.holders === 0) this.lines.delete(key);
  }
}
