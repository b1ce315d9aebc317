const KEPT_MS = 10_000;

/** Remembers the value loaded last, until another is or it has lain unused for a while. */
export class LastValueCache<Value> {
  private kept: { key: string; value: Value; expiry: NodeJS.Timeout } | undefined;

  async get(key: string, load: () => Value | Promise<Value>): Promise<Value> {
    if (this.kept?.key === key) {
      this.kept.expiry.refresh();
      return this.kept.value;
    }
    const value = await load();
    if (value === null) return value;
    clearTimeout(this.kept?.expiry);
    this.kept = { key, value, expiry: setTimeout(() => (this.kept = undefined), KEPT_MS).unref() };
    return value;
  }
}
