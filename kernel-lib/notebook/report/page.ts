import { sha256 } from "../../base/hash.js";
import { style } from "./style.js";

/** The browser itself then refuses every request and every script but ours, whatever HTML a cell has shown. */
const contentPolicy =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

/** A whole HTML file. The title and the body are HTML. */
export function page(title: string, body: string, script?: string): string {
  const allowed = script ? `; script-src 'sha256-${sha256(script, "base64")}'` : "";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${contentPolicy}${allowed}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title.replace(/<[^>]*>/g, "")}</title>
<style>${style}</style>
</head>
<body>
<main>
${body}
</main>
${script ? `<script>${script}</script>` : ""}
</body>
</html>
`;
}
