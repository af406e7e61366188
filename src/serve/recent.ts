/** A cache of limited size, which drops what was used longest ago. */
export class Recent<T> {
  private readonly kept = new Map<string, { stamp: string; value: T }>();

  constructor(private readonly most: number) {}

  /** The value kept under this key if it has the same stamp, or else a new one. */
  get(key: string, stamp: string, make: () => T): T {
    const before = this.kept.get(key);
    const kept = before?.stamp === stamp ? before : { stamp, value: make() };
    // A Map keeps the order in which keys came, so this one goes to the end.
    this.kept.delete(key);
    this.kept.set(key, kept);
    const [oldest] = this.kept.keys();
    if (oldest !== undefined && this.kept.size > this.most) this.kept.delete(oldest);
    return kept.value;
  }
}
