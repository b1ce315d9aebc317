/** Tenants may together hold this many times the capacity, so that a newcomer need not wait for others to finish. */
export const OVERCOMMIT = 4;

/** Counts what each tenant holds of a resource. A tenant may take what is free, and in any case its equal share. */
export class FairShare {
  private readonly held = new Map<string, number>();
  private total: number = 0;

  constructor(private readonly capacity: number) {}

  get isFull(): boolean {
    return this.total >= this.capacity;
  }

  of(tenant: string): number {
    return this.held.get(tenant) ?? 0;
  }

  admits(tenant: string): boolean {
    if (!this.isFull) return true;
    const tenants = this.held.size + (this.held.has(tenant) ? 0 : 1);
    return this.of(tenant) < this.capacity / tenants && this.total < OVERCOMMIT * this.capacity;
  }

  add(tenant: string, amount: 1 | -1): void {
    this.total += amount;
    this.held.set(tenant, this.of(tenant) + amount);
    if (this.of(tenant) === 0) this.held.delete(tenant);
  }
}
