// tslab's sockets and signatures, with our own answers to the requests about cells.
import { socketAddress } from "../kernel/message.js";
import { requireFromTslab } from "./typescript.js";

type Content = Record<string, unknown>;

export interface Request {
  content: Content;
  metadata: Content;
  /** By the client's clock, in milliseconds. */
  sentAt: number;
  /** Publishes a message as a result of this request. */
  publish(type: string, content: object): void;
}

export interface Service {
  /** By the type of the request, without "_request". */
  answers: Record<string, (request: Request) => object | Promise<object>>;
  close(): void;
}

interface Socket {
  sendTimeout: number;
  sendHighWaterMark: number;
  bind(address: string): Promise<void>;
}

interface TslabMessage {
  header: { msg_type: string; date: string };
  content: Content;
  metadata: Content;
  createReply(): TslabMessage;
  signAndSend(key: string, socket: Socket): void;
}

interface TslabServer {
  connInfo: { transport: string; ip: string; key: string };
  iopub: Socket;
  init(): Promise<void>;
}

/** The methods by which tslab's server answers each type of request. */
const METHODS = {
  execute: "handleExecute",
  complete: "handleComplete",
  inspect: "handleInspect",
  kernel_info: "handleKernelInfo",
  comm_info: "handleCommInfoRequest",
};

/** Answers a Jupyter client at the addresses in `connectionFile`. */
export function serve(connectionFile: string, service: Service): Promise<void> {
  const { ZmqServer, JupyterHandlerImpl } = requireFromTslab("./jupyter.js");
  const handler = new JupyterHandlerImpl(service, false);
  const server: TslabServer = new ZmqServer(handler, connectionFile);
  const answers: Service["answers"] = {
    kernel_info: () => ({ status: "ok", ...handler.handleKernel() }),
    comm_info: () => ({ status: "ok", comms: {} }),
    ...service.answers,
  };

  function send(socket: Socket, parent: TslabMessage, type: string, content: object): void {
    const message = Object.assign(parent.createReply(), { content });
    message.header.msg_type = type;
    message.signAndSend(server.connInfo.key, socket);
  }

  for (const [type, method] of Object.entries(METHODS)) {
    Reflect.set(server, method, async (socket: Socket, message: TslabMessage) => {
      const reply = await answers[type]({
        content: message.content,
        metadata: message.metadata,
        sentAt: Date.parse(message.header.date),
        publish: (published, content) => send(server.iopub, message, published, content),
      });
      send(socket, message, `${type}_reply`, reply);
    });
  }
  Reflect.set(server, "bindSocket", (socket: Socket, port: number) => bind(socket, server.connInfo, port));
  return server.init();
}

function bind(socket: Socket, { transport, ip }: TslabServer["connInfo"], port: number): Promise<void> {
  // tslab doesn't await its sends, so after 512 in a burst ZeroMQ defers one and refuses the rest, and a cell that
  // prints in a loop loses its output. With no timeout every send is immediate, and with no limit none is dropped.
  socket.sendTimeout = 0;
  socket.sendHighWaterMark = 0;
  return socket.bind(socketAddress(transport, ip, port));
}

/** Sends what `tslab.display` and our own display show to `write`. */
export function redirectDisplays(write: (content: object, isUpdate: boolean) => void): void {
  requireFromTslab("./jupyter.js").lastWriteDisplayData = write;
}
