import { spawnSync } from "node:child_process";

// Node can't ask what a child has used, but bash can, and it counts our children and the peers alike.
const TIMED = `TIMEFORMAT=$'\\n%R %U %S'; time "$@"`;

/** Runs a command, which must succeed. `seconds` is the processor time of all its threads, from start to exit. */
export function timeChild(command, { input = "", cwd, env } = {}) {
  const { error, status, stdout, stderr } = spawnSync("bash", ["-c", TIMED, "bash", ...command], {
    input,
    cwd,
    // Node would spend its start reading any extra certificates, and nothing here uses the network.
    env: { ...process.env, ...env, LC_ALL: "C", NODE_EXTRA_CA_CERTS: undefined },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${command.join(" ")}: exit code ${status}\n${stderr ?? error}`);
  const timesAt = stderr.trimEnd().lastIndexOf("\n");
  const [wallSeconds, user, system] = stderr.slice(timesAt).split(" ").map(Number);
  return { stdout, stderr: stderr.slice(0, timesAt), seconds: user + system, wallSeconds };
}
