import js from "@eslint/js";
import { defineConfig, includeIgnoreFile } from "eslint/config";
import globals from "globals";
import { fileURLToPath } from "node:url";
import tseslint from "typescript-eslint";

/** Which folders of kernel-lib each folder may import, besides base; see docs/architecture.md. */
const simulation = ["stats", "model", "wasm", "riscv", "timing", "profile", "samplers", "hls", "formats"];
const laboratory = [...simulation, "programs", "store", "executors"];
const mayImport = {
  base: [],
  stats: ["wasm"],
  model: [],
  wasm: [],
  riscv: ["model", "wasm"],
  timing: ["stats", "model", "wasm"],
  profile: ["model", "wasm"],
  samplers: ["stats", "model"],
  hls: ["stats", "model", "wasm", "timing"],
  formats: ["model"],
  programs: ["model", "riscv", "formats"],
  store: [],
  executors: ["store"],
  experiments: laboratory,
  exchange: [...laboratory, "experiments"],
  papers: [...laboratory, "experiments", "display"],
  display: ["stats"],
  notebook: ["display"],
  "own-parts": ["timing", "notebook"],
  "entry-points": [...laboratory, "own-parts", "experiments", "exchange", "papers", "display", "notebook"],
  cli: [...laboratory, "own-parts", "experiments", "exchange", "papers", "display", "notebook"],
};

const oneHasher = { name: "node:crypto", importNames: ["createHash"], message: "Use base/hash.ts." };

const layering = Object.entries(mayImport).map(([folder, allowed]) => {
  const forbidden = Object.keys(mayImport).filter((other) => ![folder, "base", ...allowed].includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${folder}/ may not import ${other}/.`,
  }));
  const paths = folder === "base" ? [] : [oneHasher];
  return { files: [`kernel-lib/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns, paths }] } };
});

export default defineConfig(
  includeIgnoreFile(fileURLToPath(new URL(".gitignore", import.meta.url))),
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: ["kernel-lib/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportSpecifier[imported.name='geometricMean']",
          message: "Its product overflows: use logAverage.",
        },
      ],
    },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  layering,
);
