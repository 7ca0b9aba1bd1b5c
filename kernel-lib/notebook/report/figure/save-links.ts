import { type DataFile, dataFiles } from "../../figures/data-files.js";
import type { Figure } from "../../figures/figures.js";
import { dataAddress, packedAddress } from "./data-address.js";

/** The browser makes a longer file from the spec, when it is asked for. */
const longestLinked = 12_000;

/**
 * What saves a figure and its data. The link to the spec is the report's one copy of it, which the scripts read too.
 * With `holdsData` off there are only buttons, for a second showing of the figure.
 */
export function saveLinks(figure: Figure, holdsData: boolean): string {
  const pictures = ["svg", "png"].map((type) => button({ name: `${figure.name}.${type}`, label: type.toUpperCase() }));
  const files = dataFiles(figure, "drawn").map((file, index) => {
    const isSpec = index === 0;
    if (!holdsData) return button(file);
    if (file.text.length <= longestLinked)
      return link(file, dataAddress(file.mimeType, file.text), isSpec ? "spec" : "");
    if (!isSpec) return button(file);
    const packed = { name: `${file.name}.gz`, label: "Spec and data (gzip)" };
    return button(file) + link(packed, packedAddress(file.text), "spec unscripted");
  });
  return `<span${holdsData && files.length > 0 ? "" : ' class="needs-script"'}>Save as ${[...pictures, ...files].join(" ")}</span>`;
}

type Named = Pick<DataFile, "name" | "label">;

function button({ name, label }: Named): string {
  return `<button class="needs-script" data-save="${name}">${label}</button>`;
}

function link({ name, label }: Named, address: string, classes: string): string {
  return `<a${classes && ` class="${classes}"`} download="${name}" href="${address}">${label}</a>`;
}
