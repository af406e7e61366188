interface Kept<T> {
  stamp: string;
  weight: number;
  value: Promise<T>;
}

/** A cache of limited weight, which drops what was used longest ago. The newest value stays, however heavy. */
export class Recent<T> {
  private readonly kept = new Map<string, Kept<T>>();
  private weight = 0;

  constructor(private readonly maxWeight: number) {}

  /** The value kept under this key if it has the same stamp, or else a new one. A failure is not kept. */
  get(key: string, { stamp = '', weight = 1 }, make: () => Promise<T>): Promise<T> {
    const before = this.kept.get(key);
    this.drop(key);
    const kept = before?.stamp === stamp ? before : { stamp, weight, value: make() };
    if (kept !== before) kept.value.catch(() => this.kept.get(key) === kept && this.drop(key));
    for (const oldest of this.kept.keys()) {
      if (this.weight + kept.weight <= this.maxWeight) break;
      this.drop(oldest);
    }
    this.kept.set(key, kept);
    this.weight += kept.weight;
    return kept.value;
  }

  private drop(key: string): void {
    this.weight -= this.kept.get(key)?.weight ?? 0;
    this.kept.delete(key);
  }
}
