/**
 * The journal's folder. A job's file ends in `.running` until the job is over, so a start that finds
 * none of those has nothing to read. Several apps can share the folder, since each job has its own file.
 */
import { randomBytes } from 'node:crypto';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { fs } from '../../../native/engine/fs';
import { codeOf } from '../../../shared/errors';
import { JOURNAL_VERSION, type JournalJob, type Plan, parseJob } from './format';
import { JobLog } from './job-log';

const MAX_JOBS_KEPT = 500;
const [RUNNING, ENDED] = ['.running', '.jsonl'];
const FILE_NAME = /^(\d{15}-[\da-f]{8})(\.running|\.jsonl)$/;

/** This file is deleted to make room for the journal on a full disk. */
const RESERVE = { name: 'reserve', bytes: 256 * 1024 };

/** The time of a machine's start comes from its clock, which may have been corrected since. */
const BOOT_TOLERANCE_MS = 60_000;

export type NewPlan = Omit<Plan, 'version' | 'startedAt' | 'owner'>;

const bootTime = (): number => Math.round(Date.now() - uptime() * 1000);

function isOtherLiveProcess({ pid, bootedAt }: Plan['owner']): boolean {
  if (pid === process.pid || Math.abs(bootedAt - bootTime()) > BOOT_TOLERANCE_MS) return false;
  try {
    // Signal 0 is not sent. It only asks whether the process exists.
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export class Journal {
  /** This process's jobs that are under way, and those that their files do not hold whole. */
  private readonly logs = new Map<string, JobLog>();
  private lastStartedAt = 0;

  /** Without a folder, the journal lasts only as long as the process. */
  constructor(private readonly folder?: string) {}

  /** Writes the plan. The caller notes each step before taking it, and then ends the log. */
  async begin(plan: NewPlan): Promise<JobLog> {
    // Ids sort as the jobs ran, also if the clock has been put back.
    const [newest = '0'] = await this.ids();
    const order = Math.max(Date.now(), Number.parseInt(newest, 10) + 1, this.lastStartedAt + 1);
    this.lastStartedAt = order;
    const id = `${String(order).padStart(15, '0')}-${randomBytes(4).toString('hex')}`;

    const owner = { pid: process.pid, bootedAt: bootTime() };
    const whole: Plan = { version: JOURNAL_VERSION, startedAt: Date.now(), owner, ...plan };
    const log = this.logFor(id, JSON.stringify(whole), 0);
    this.logs.set(id, log);

    await this.makeFolder();
    await log.sync();
    return log;
  }

  /** Goes on with the file of an interrupted job. The caller closes or ends the log. */
  async reopen(id: string): Promise<JobLog> {
    const text = (await this.textOf(id)) ?? '';
    return this.logFor(id, text, text.length);
  }

  /** Newest first. It gives `undefined` for a file that cannot be read. */
  async *jobs(): AsyncGenerator<JournalJob | undefined> {
    for (const id of await this.ids()) yield await this.read(id);
  }

  /** The jobs that have not ended, and that no process is running. Newest first. */
  async interrupted(): Promise<JournalJob[]> {
    const running = (await this.files()).filter(
      ({ id, ending }) => ending === RUNNING && !this.logs.has(id),
    );
    const jobs = await Promise.all(running.map(({ id }) => this.read(id)));
    return jobs.flatMap((job) => (job && !isOtherLiveProcess(job.owner) ? job : []));
  }

  /** The jobs that have not ended, whether they are under way or have been cut short. */
  async runningIds(): Promise<string[]> {
    return (await this.files()).flatMap(({ id, ending }) => (ending === RUNNING ? id : []));
  }

  /** Forgets all but the jobs that can still be finished. A damaged file may hold paths too, so it goes. */
  async clear(): Promise<void> {
    await this.prune(0);
    for (const id of await this.runningIds())
      if (!(await this.read(id))) await this.remove(id + RUNNING);
    for (const [id, log] of this.logs) if (log.hasEnded) await this.forgetUnwritten(id);
  }

  /** Sets aside the space that a job will need if the disk is full by then. */
  async reserveSpace(): Promise<void> {
    const path = this.pathOf(RESERVE.name);
    if (!path || (await fs.promises.stat(path).catch(() => undefined))?.size === RESERVE.bytes)
      return;

    await this.makeFolder();
    // Random bytes, since a disk that compresses would keep zeros in no space.
    await fs.promises.writeFile(path, randomBytes(RESERVE.bytes)).catch(() => {});
  }

  /** Forgets the jobs that have ended, but for so many of the newest. */
  private async prune(keptCount: number): Promise<void> {
    const ended = (await this.files()).filter(({ ending }) => ending === ENDED);
    for (const { id } of ended.slice(keptCount)) await this.remove(id + ENDED);
  }

  private async forgetUnwritten(id: string): Promise<void> {
    this.logs.delete(id);
    await this.remove(id + RUNNING);
  }

  private pathOf(name: string): string | undefined {
    return this.folder && join(this.folder, name);
  }

  private async makeFolder(): Promise<void> {
    // If this fails, so does the log, which then says why.
    if (this.folder)
      await fs.promises.mkdir(this.folder, { recursive: true, mode: 0o700 }).catch(() => {});
  }

  private async remove(name: string): Promise<void> {
    const path = this.pathOf(name);
    if (path) await fs.promises.rm(path, { force: true }).catch(() => {});
  }

  private logFor(id: string, text: string, writtenLength: number): JobLog {
    const [path, endedPath] = [this.pathOf(id + RUNNING), this.pathOf(id + ENDED)];

    const onEnd = async (isWritten: boolean): Promise<void> => {
      if (!path || !endedPath || !isWritten) return;
      try {
        await fs.promises.rename(path, endedPath);
      } catch {
        return;
      }
      this.logs.delete(id);
      await this.prune(MAX_JOBS_KEPT);
      await this.reserveSpace();
    };
    const makeRoom = (): Promise<void> => this.remove(RESERVE.name);
    return new JobLog(id, { path, makeRoom, onEnd }, text, writtenLength);
  }

  /** Newest first. */
  private async files(): Promise<{ id: string; ending: string }[]> {
    const names = this.folder ? await fs.promises.readdir(this.folder).catch(() => []) : [];
    const newestFirst = names.sort().reverse();
    return newestFirst.flatMap((name) => {
      const [, id, ending] = FILE_NAME.exec(name) ?? [];
      return id ? { id, ending } : [];
    });
  }

  private async ids(): Promise<string[]> {
    const written = (await this.files()).map(({ id }) => id);
    return [...new Set([...written, ...this.logs.keys()])].sort().reverse();
  }

  private async textOf(id: string): Promise<string | undefined> {
    const own = this.logs.get(id);
    if (own || !this.folder) return own?.text;

    // In this order, a job that ends meanwhile is still found.
    for (const ending of [RUNNING, ENDED]) {
      try {
        return await fs.promises.readFile(join(this.folder, id + ending), 'utf8');
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') break;
      }
    }
    return undefined;
  }

  private async read(id: string): Promise<JournalJob | undefined> {
    const text = await this.textOf(id);
    return text === undefined ? undefined : parseJob(id, text);
  }
}
