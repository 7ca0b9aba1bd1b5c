// The wire format of the Jupyter messaging protocol, version 5.3.
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

const delimiter = "<IDS|MSG>";

export interface Message {
  type: string;
  /** The id of the request that this answers. */
  parentId: string | undefined;
  content: Record<string, unknown>;
}

export interface Session {
  id: string;
  /** The secret that signs every message. */
  key: string;
}

/** As Jupyter's clients write it. */
export function socketAddress(transport: string, ip: string, port: number): string {
  return `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${port}`;
}

export function encodeRequest(
  session: Session,
  type: string,
  content: object,
  metadata: object = {},
): { id: string; frames: string[] } {
  const id = randomUUID();
  const date = new Date().toISOString();
  const header = { msg_id: id, msg_type: type, session: session.id, username: "phaselab", date, version: "5.3" };
  const parts = [header, {}, metadata, content].map((part) => JSON.stringify(part));
  return { id, frames: [delimiter, signature(session.key, parts), ...parts] };
}

/** Undefined for a message that was not signed with the session's key, which the protocol says to ignore. */
export function decodeMessage(session: Session, frames: Buffer[]): Message | undefined {
  const start = frames.findIndex((frame) => frame.toString() === delimiter);
  const [claimed, ...parts] = frames.slice(start + 1, start + 6);
  if (start < 0 || parts.length < 4) return undefined;
  const expected = Buffer.from(signature(session.key, parts));
  if (claimed.length !== expected.length || !timingSafeEqual(claimed, expected)) return undefined;
  const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
  return { type: header.msg_type, parentId: parent.msg_id, content };
}

function signature(key: string, parts: (string | Buffer)[]): string {
  const hmac = createHmac("sha256", key);
  for (const part of parts) hmac.update(part);
  return hmac.digest("hex");
}
