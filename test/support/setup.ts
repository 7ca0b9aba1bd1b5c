import fc from "fast-check";
import { afterAll, vi } from "vitest";

// A failure must repeat on the next run.
fc.configureGlobal({ seed: 20070425 });

// npm names the folder where it was typed, which no test's command is typed in.
delete process.env.INIT_CWD;

const environment = { ...process.env };

// The next file may run in this process.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  for (const name of Object.keys(process.env)) if (!(name in environment)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, environment);
  vi.resetModules();
});
