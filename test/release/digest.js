import { createHash } from "node:crypto";

export const digest = (value) =>
  createHash("sha256")
    .update(JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? [...part] : part)))
    .digest("hex");
