import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { type Connection, createConnection } from "./connection.js";
import { decodeMessage, encodeRequest, type Message, type Session } from "./message.js";
import { type Environment, type KernelProcess, spawnKernel } from "./process.js";

/** The kernel's process ended while it was needed. The message says how. */
export class KernelDied extends Error {
  override name: string = "KernelDied";
}

/** A tslab kernel in a process of its own, driven over the Jupyter protocol, one request at a time. */
export class Kernel {
  private readonly session: Session;
  private readonly process: KernelProcess;
  private readonly shell: Dealer = new Dealer({ linger: 0 });
  private readonly iopub: Subscriber = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  private onMessage: (message: Message) => void = () => {};
  private subscribed: boolean = false;

  /** `folder` becomes the cells' working directory. The caller must `stop` the kernel. */
  static async start(folder: string, environment?: Environment): Promise<Kernel> {
    return new Kernel(await createConnection(), folder, environment);
  }

  private constructor(
    private readonly connection: Connection,
    folder: string,
    environment?: Environment,
  ) {
    this.session = { id: randomUUID(), key: connection.key };
    this.process = spawnKernel(connection.file, folder, environment);
    this.shell.connect(connection.shell);
    this.iopub.connect(connection.iopub);
    this.iopub.subscribe();
    void this.listen(this.shell);
    void this.listen(this.iopub);
  }

  /** Runs a cell, and passes on each message that it publishes. */
  async execute(code: string, metadata: object, onOutput: (message: Message) => void): Promise<void> {
    await this.awaitSubscription();
    const request = { code, silent: false, store_history: true, user_expressions: {}, allow_stdin: false };
    let reply: Message | undefined;
    let idle = false;
    await this.request("execute_request", request, metadata, (message) => {
      if (message.type === "execute_reply") reply = message;
      else if (message.type === "status") idle = message.content.execution_state === "idle";
      else onOutput(message);
      // The reply can overtake the outputs, which come on another socket and end with "idle".
      return reply !== undefined && idle;
    });
  }

  /** Ends the process at once, even in the middle of a cell. `execute` then throws KernelDied. */
  kill(): void {
    this.process.kill();
  }

  async stop(): Promise<void> {
    this.kill();
    await this.process.ended;
    this.shell.close();
    this.iopub.close();
    await rm(this.connection.folder, { recursive: true, force: true });
  }

  /** What is published before our subscription takes effect is lost, so ask until a status gets through. */
  private async awaitSubscription(): Promise<void> {
    while (!this.subscribed) {
      await this.request("kernel_info_request", {}, {}, ({ type }) => type === "kernel_info_reply");
      await sleep(20);
    }
  }

  /** Sends a request and hands its answers to `isLast` until that returns true. */
  private request(
    type: string,
    content: object,
    metadata: object,
    isLast: (message: Message) => boolean,
  ): Promise<void> {
    const { id, frames } = encodeRequest(this.session, type, content, metadata);
    return new Promise((resolve, reject) => {
      this.onMessage = (message) => {
        try {
          if (message.parentId === id && isLast(message)) resolve();
        } catch (error) {
          reject(error);
        }
      };
      void this.process.ended.then((how) => reject(new KernelDied(how)));
      this.shell.send(frames).catch(reject);
    });
  }

  private async listen(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = decodeMessage(this.session, frames);
      if (!message) continue;
      this.subscribed ||= socket === this.iopub;
      this.onMessage(message);
    }
  }
}
