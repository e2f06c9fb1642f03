const IDLE_EXPIRY_MS = 30 * 60_000;

export type CloseReason = "closed" | "idle" | "lifetime";

interface RegistrySlot<Member> {
  member?: Member;
  expiry?: NodeJS.Timeout;
  hasLifetime?: boolean;
}

/** The live terminals or pages of one server, by name. */
export class LiveRegistry<Member extends { close(): Promise<void> }> {
  private readonly entries = new Map<string, RegistrySlot<Member>>();
  private count = 0;

  constructor(
    private readonly noun: string,
    private readonly most: number,
    private readonly options: { idleMs?: number; onGone?(member: Member, ending: CloseReason): void },
  ) {}

  get members(): Member[] {
    return [...this.entries.values()].flatMap(({ member }) => member ?? []);
  }

  /** Whether the name is taken by one that is yet to open. */
  isOpening(name: string): boolean {
    return this.entries.has(name) && !this.entries.get(name)?.member;
  }

  /** A member with a `lifetime` closes after that time, and never for being idle. */
  async add(wanted: string | undefined, open: (name: string) => Promise<Member>, lifetime?: number): Promise<Member> {
    const { noun, most, entries } = this;
    if (entries.size >= most) throw new Error(`${most} ${noun}s are open, which is the limit. Close one.`);
    if (wanted && entries.has(wanted)) throw new Error(`a ${noun} named "${wanted}" is already open`);
    let name = wanted ?? "";
    while (!name || entries.has(name)) name = `${noun[0]}${++this.count}`;
    entries.set(name, {});
    try {
      const member = await open(name);
      const expire = (): Promise<void> => this.close(name, lifetime ? "lifetime" : "idle").catch(() => {});
      entries.set(name, {
        member,
        expiry: setTimeout(expire, lifetime ?? this.options.idleMs ?? IDLE_EXPIRY_MS).unref(),
        hasLifetime: Boolean(lifetime),
      });
      return member;
    } catch (error) {
      entries.delete(name);
      throw error;
    }
  }

  /** Each use puts off its expiry. */
  get(name: string): Member {
    const { member, expiry, hasLifetime } = this.entries.get(name) ?? {};
    if (!member) {
      const names = [...this.entries.keys()].filter((one) => !this.isOpening(one));
      const problem = this.isOpening(name) ? `"${name}" has not opened yet` : `no ${this.noun} is named "${name}"`;
      throw new Error(`${problem}. ${names.length > 0 ? `There are: ${names.join(", ")}` : "None is open."}`);
    }
    if (!hasLifetime) expiry?.refresh();
    return member;
  }

  async close(name: string, ending: CloseReason = "closed"): Promise<void> {
    const member = this.get(name);
    await member.close();
    if (this.entries.get(name)?.member !== member) return;
    clearTimeout(this.entries.get(name)?.expiry);
    this.entries.delete(name);
    this.options.onGone?.(member, ending);
  }
}
