// This folder runs in the reader's browser, so nothing that it imports may need Node.
import { Chart } from "./chart.js";
import { copyControls, shareProgram } from "./controls.js";
import { revealTargets } from "./reveal.js";
import { offerSaving } from "./save.js";
import { showTooltips } from "./tooltip.js";

/** Far enough ahead that a chart is live by the time it is scrolled to. */
const lookAhead = "600px";

const charts = Array.from(document.querySelectorAll<HTMLElement>("figure[data-chart]"), (figure) => new Chart(figure));
const nearby = new IntersectionObserver(
  (entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      nearby.unobserve(target);
      void charts.find(({ figure }) => figure === target)?.update();
    }
  },
  { rootMargin: lookAhead },
);

for (const chart of charts) {
  nearby.observe(chart.figure);
  offerSaving(chart);
  chart.figure.addEventListener("input", ({ target }) => {
    void chart.update();
    // Even those that are out of sight, since the page may be printed at any time.
    for (const other of charts.filter((one) => one !== chart)) {
      if (other.name === chart.name) copyControls(chart.figure, other.figure);
      if (other.name === chart.name || shareProgram(target, other.figure)) void other.update();
    }
  });
}
addEventListener("resize", () => {
  for (const chart of charts) if (chart.isStarted) void chart.update();
});
showTooltips(charts);
revealTargets();
