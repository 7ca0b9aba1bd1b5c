import { ZmqServer } from "tslab/dist/jupyter.js";

interface SocketBinder {
  bindSocket(socket: { sendTimeout: number; sendHighWaterMark: number }, port: number): Promise<void>;
}

/**
 * tslab doesn't await its sends, so after 512 in a burst ZeroMQ defers one and refuses the rest, and a cell that
 * prints in a loop loses its output. With no timeout every send is immediate, and with no limit none is dropped.
 */
export function keepAllOutput(): void {
  const server = ZmqServer.prototype as unknown as SocketBinder;
  const { bindSocket } = server;
  server.bindSocket = function (socket, port) {
    socket.sendTimeout = 0;
    socket.sendHighWaterMark = 0;
    return bindSocket.call(this, socket, port);
  };
}
