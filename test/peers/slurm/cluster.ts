// A private one-node Slurm on 127.0.0.1: its own daemons, key, ports and state, all in a temporary folder.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";

export const eventually = <Result>(check: () => Result) => vi.waitFor(check, { timeout: 90_000, interval: 100 });

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function configuration(folder: string, [controllerPort, nodePort]: number[], changes: Record<string, string | number>) {
  const [host] = hostname().split(".");
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: "NoCtldInAddrAny,NoInAddrAny",
    SlurmUser: userInfo().username,
    SlurmdUser: userInfo().username,
    AuthInfo: `socket=${folder}/munge.socket`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/slurmctld.pid`,
    SlurmdPidFile: `${folder}/slurmd.pid`,
    MailProg: "/bin/true",
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    TaskProlog: `${folder}/gate.sh`,
    SlurmdParameters: "config_overrides",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU_Memory",
    DefMemPerCPU: 1000,
    SchedulerParameters: "batch_sched_delay=0,sched_min_interval=0,sched_interval=1",
    PreemptType: "preempt/partition_prio",
    PreemptMode: "CANCEL",
    MessageTimeout: 4,
    KillWait: 2,
    ReturnToService: 2,
    ...changes,
  };
  return [
    ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
    `NodeName=node NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000`,
    "PartitionName=main Nodes=node Default=YES MaxTime=60",
    "PartitionName=urgent Nodes=node PriorityTier=2",
    "PartitionName=other Nodes=node Hidden=YES",
    "",
  ].join("\n");
}

/** Call at the top of a test file. Slurm's commands then reach this cluster, from the tests and from their children. */
export function usePrivateCluster(changes: Record<string, string | number> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-slurm-"));
  const env = { ...process.env, SLURM_CONF: join(folder, "slurm.conf") };
  const gate = join(folder, "gate");
  const daemons = new Map<string, ChildProcess>();
  let earlierJobs = new Set<string>();

  const command = (name: string, ...args: string[]) =>
    execFileSync(name, args, { env, cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();

  async function start(name: string, ...args: string[]) {
    const log = join(folder, `${name}.log`);
    const child = spawn(`/usr/sbin/${name}`, args, { env, cwd: folder, stdio: ["ignore", "ignore", "pipe"] });
    child.stderr.on("data", (text) => existsSync(folder) && writeFileSync(log, text, { flag: "a" }));
    await once(child, "spawn");
    daemons.set(name, child);
  }

  async function stop(name: string) {
    const child = daemons.get(name);
    daemons.delete(name);
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    child.kill();
    const timer = setTimeout(() => child.kill("SIGKILL"), 10_000);
    await once(child, "exit");
    clearTimeout(timer);
  }

  /** The current test's tasks, the ended ones too. */
  function tasks(states = "all") {
    const fields = ["id", "array", "state", "partition", "account", "time", "memory"];
    return command("squeue", "-h", "-r", "-a", "-t", states, "-o", "%i\t%F\t%T\t%P\t%a\t%l\t%m")
      .split("\n")
      .filter(Boolean)
      .map((line) => Object.fromEntries(line.split("\t").map((value, index) => [fields[index], value])))
      .filter(({ array }) => !earlierJobs.has(array));
  }

  const live = () => tasks("PENDING,RUNNING,COMPLETING");

  async function drain() {
    rmSync(gate, { force: true });
    command("scancel", `--user=${userInfo().uid}`);
    await eventually(() => expect(live()).toEqual([]));
  }

  beforeAll(async () => {
    // munged refuses a socket that not everyone can reach.
    chmodSync(folder, 0o755);
    for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
    writeFileSync(join(folder, "munge.key"), randomBytes(128), { mode: 0o600 });
    writeFileSync(join(folder, "gate.sh"), `#!/bin/sh\nwhile [ -e '${gate}' ]; do /bin/sleep 0.1; done\n`, {
      mode: 0o755,
    });
    const ports = await freePorts(2);
    writeFileSync(env.SLURM_CONF, configuration(folder, ports, changes));
    process.env.SLURM_CONF = env.SLURM_CONF;

    const files = ["key", "pid", "seed"].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    await start("munged", "--foreground", `--socket=${folder}/munge.socket`, ...files);
    await eventually(() => expect(existsSync(join(folder, "munge.socket"))).toBe(true));
    await start("slurmctld", "-D");
    await start("slurmd", "-D", "-N", "node");
    await eventually(() => expect(command("sinfo", "-h", "-p", "main", "-o", "%t")).toBe("idle")).catch((cause) => {
      const logs = [...daemons.keys()].map((name) => readFileSync(join(folder, `${name}.log`), "utf8"));
      throw new Error(`Slurm did not start:\n${logs.join("\n")}`, { cause });
    });

    const listening = command("ss", "-Hltunp")
      .split("\n")
      .filter((line) => [...daemons.values()].some(({ pid }) => line.includes(`pid=${pid},`)))
      .map((line) => line.split(/\s+/)[4]);
    expect(listening.sort()).toEqual(ports.map((port) => `127.0.0.1:${port}`).sort());
  });

  afterEach(async () => {
    if (!daemons.has("slurmctld")) await start("slurmctld", "-D");
    await eventually(() => command("scontrol", "ping"));
    await drain();
    earlierJobs = new Set([...earlierJobs, ...tasks().map(({ array }) => array)]);
  });

  afterAll(async () => {
    await Promise.all(["slurmd", "slurmctld"].map(stop));
    await stop("munged");
    rmSync(folder, { recursive: true, force: true });
  });

  return {
    command,
    tasks,
    live,
    /** Tasks that start from now on count as running, but do nothing until the gate opens. */
    closeGate: () => writeFileSync(gate, ""),
    openGate: () => rmSync(gate),
    /** Waits for a running task that is none of these, and gives its id. */
    nextRunning: (...earlier: string[]) =>
      eventually(() => {
        const task = tasks("RUNNING").find(({ id }) => !earlier.includes(id));
        expect(task).toBeDefined();
        return task!.id;
      }),
    stopController: () => stop("slurmctld"),
    startController: () => start("slurmctld", "-D"),
  };
}
