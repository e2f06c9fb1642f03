export interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
  /** The id of its session's leader, or 0. */
  session: number;
  /** When it started, in any form. It tells a process from a later one that was given the same id. */
  start: string;
  /** Running, or waiting only for a core or a disk. */
  isBusy: boolean;
  environment(): string;
}
