import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, writeFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { socketAddress } from "./message.js";

const channels = ["shell", "iopub", "stdin", "control", "hb"];
const loopback = "127.0.0.1";
/** macOS allows 103 bytes in a socket's path, and the port is added to it. */
const longestSocketPath = 100;

export interface Connection {
  /** A private folder with the connection file and the sockets, for the caller to remove. */
  folder: string;
  file: string;
  key: string;
  shell: string;
  iopub: string;
}

/** Writes a Jupyter connection file. It prefers Unix sockets, as any user of a shared host can listen on loopback. */
export async function createConnection(): Promise<Connection> {
  const folder = await mkdtemp(join(tmpdir(), "phaselab-kernel-"));
  const socketPath = join(folder, "socket");
  const useIpc = process.platform !== "win32" && Buffer.byteLength(socketPath) <= longestSocketPath;
  const [transport, ip] = useIpc ? ["ipc", socketPath] : ["tcp", loopback];
  const ports = useIpc ? channels.map((_, index) => index + 1) : await freePorts(channels.length);
  const key = randomBytes(32).toString("hex");

  const file = join(folder, "connection.json");
  const portsByName = Object.fromEntries(channels.map((channel, index) => [`${channel}_port`, ports[index]]));
  const settings = { transport, ip, key, signature_scheme: "hmac-sha256", ...portsByName };
  await writeFile(file, JSON.stringify(settings), { mode: 0o600 });
  const [shell, iopub] = ports.map((port) => socketAddress(transport, ip, port));
  return { folder, file, key, shell, iopub };
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, loopback));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
