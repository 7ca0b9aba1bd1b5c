// By way of apt itself, for its proxies, passwords and checks of signatures; but with its state in a folder of ours.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { InputError } from "../../../base/input-error.js";
import { ARCHITECTURE, RELEASE } from "../pins.js";
import { type Archive, offersIn, type Workspace } from "./archive.js";

const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
const DEBIAN_RELEASE = /^(buster|bullseye|bookworm|trixie|forky|duke|sid|unstable|testing)$/;
/** The system's hooks would clean the system's caches. */
const CLEARED = [
  "APT::Update",
  "APT::Architectures",
  "DPkg",
  "Acquire::IndexTargets::deb::DEP-11",
  "Acquire::IndexTargets::deb::CNF",
];
const ADVICE = "give a Debian archive with --mirror URL, or a folder of .deb files with --from";

export function aptArchive({ folder, signal }: Workspace): Archive {
  const settings = join(folder, "apt.conf");
  const run = async (command: string, ...args: string[]): Promise<string> => {
    try {
      const options = { cwd: folder, signal, env: { ...process.env, LC_ALL: "C" }, maxBuffer: Infinity };
      return (await promisify(execFile)(command, args, options)).stdout;
    } catch (error) {
      signal.throwIfAborted();
      const { code, stderr = "" } = error as { code?: unknown; stderr?: string };
      const cause =
        code === "ENOENT" ? "is not installed here" : `failed (${/^E: (.*)/m.exec(stderr)?.[1] ?? stderr.trim()})`;
      throw new InputError(`${command} ${cause}; ${ADVICE}`);
    }
  };

  /** Before apt's first update it knows no origins, only the names of releases. */
  const findDebian = async (): Promise<string> => {
    const listed = async (...args: string[]): Promise<string[][]> => {
      const rows = await run(
        "apt-get",
        "indextargets",
        "--format",
        "$(REPO_URI) $(RELEASE)",
        "Component: main",
        ...args,
      );
      return rows
        .split("\n")
        .filter(Boolean)
        .map((row) => row.split(" "));
    };
    const [address] =
      (await listed("Origin: Debian", "Label: Debian")).at(0) ??
      (await listed("--no-release-info")).find(([, release]) => DEBIAN_RELEASE.test(release)) ??
      [];
    if (address === undefined) throw new InputError(`apt is not set up with Debian's archive; ${ADVICE}`);
    return address;
  };

  return {
    name: "apt's archive",
    isSigned: true,

    async offers(names) {
      const key = existsSync(KEYRING) ? ` signed-by=${KEYRING}` : "";
      for (const path of ["lists/partial", "archives/partial", "none"])
        mkdirSync(join(folder, path), { recursive: true });
      writeFileSync(
        join(folder, "sources.list"),
        `deb [arch=${ARCHITECTURE}${key}] ${await findDebian()} ${RELEASE} main\n`,
      );
      writeFileSync(join(folder, "status"), "");
      writeFileSync(settings, CLEARED.map((name) => `#clear ${name};\n`).join(""));
      await run("apt-get", ...privately(folder, settings), "update", "-o", "APT::Update::Error-Mode=any");
      return offersIn(await run("apt-cache", ...privately(folder, settings), "show", ...names), names);
    },

    async fetch(offers) {
      const wanted = offers.map(({ name, version }) => `${name}=${version}`);
      await run("apt-get", ...privately(folder, settings), "download", ...wanted);
      const files = readdirSync(folder);
      return offers.map(({ name }) => join(folder, files.find((file) => file.startsWith(`${name}_`)) ?? `${name}.deb`));
    },
  };
}

function privately(folder: string, settings: string): string[] {
  const options = {
    "Dir::State": folder,
    "Dir::State::lists": join(folder, "lists"),
    "Dir::State::status": join(folder, "status"),
    "Dir::Cache": folder,
    "Dir::Cache::archives": join(folder, "archives"),
    "Dir::Cache::pkgcache": "packages.bin",
    "Dir::Cache::srcpkgcache": "",
    "Dir::Etc::sourcelist": join(folder, "sources.list"),
    "Dir::Etc::sourceparts": join(folder, "none"),
    "APT::Architecture": ARCHITECTURE,
    "APT::Default-Release": "",
    "Acquire::Languages": "none",
  };
  return ["-c", settings, ...Object.entries(options).flatMap(([name, value]) => ["-o", `${name}=${value}`])];
}
