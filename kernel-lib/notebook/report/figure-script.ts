/** Runs in the reader's browser, from its source text, so it may use nothing else in this file. */
function enlivenFigures(): void {
  const pngZoom = 4;
  const tooltip = document.body.appendChild(document.createElement("div"));
  tooltip.role = "tooltip";
  tooltip.hidden = true;

  // A title would show too, a second later.
  for (const title of Array.from(document.querySelectorAll(".tooltips title"))) {
    title.parentElement?.setAttribute("aria-label", title.textContent ?? "");
    title.remove();
  }
  document.addEventListener("pointerover", ({ target, clientX, clientY }) => {
    const text = (target as Element).closest(".tooltips rect")?.getAttribute("aria-label");
    tooltip.hidden = !text;
    if (!text) return;
    tooltip.textContent = text;
    const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
    tooltip.style.left = `${scrollX + Math.max(0, Math.min(clientX + 12, room))}px`;
    tooltip.style.top = `${scrollY + clientY + 16}px`;
  });

  async function addressOf(figure: Element, asPng: boolean): Promise<string> {
    const svg = figure.cloneNode(true) as Element;
    svg.querySelector(".tooltips")?.remove();
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
    if (!asPng) return image.src;
    await image.decode();
    const canvas = document.createElement("canvas");
    canvas.width = pngZoom * image.width;
    canvas.height = pngZoom * image.height;
    canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
  }
  for (const button of Array.from(document.querySelectorAll<HTMLElement>("button[data-save]"))) {
    const figure = button.closest("figure")?.querySelector("svg");
    const download = button.dataset.save ?? "";
    if (!figure) continue;
    button.hidden = false;
    button.addEventListener("click", async () => {
      const href = await addressOf(figure, download.endsWith(".png"));
      Object.assign(document.createElement("a"), { href, download }).click();
    });
  }
}

/** Shows tooltips at once and on touch, and saves figures as SVG and PNG. A report reads the same without it. */
export const figureScript: string = `(${enlivenFigures})();`;
