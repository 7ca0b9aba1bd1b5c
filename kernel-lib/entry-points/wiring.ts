// Lets the inner layers reach the display, which they may not import. Every entry point loads this.
import { setSeedListener } from "../base/options.js";
import { setDefaultProgress } from "../base/progress.js";
import { progressBar } from "../display/progress.js";
import { noteInput, noteSeed } from "../display/provenance.js";
import { setInputListener } from "../experiments/provenance.js";
import { enhanceKernel } from "../notebook/tslab/enhance.js";

setDefaultProgress(progressBar);
setInputListener(noteInput);
setSeedListener(noteSeed);
// Does nothing outside a kernel. One from `tslab install` has none of our launcher, and gets its hooks here.
enhanceKernel();
