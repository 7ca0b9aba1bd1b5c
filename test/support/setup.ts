import fc from "fast-check";

// A failure must repeat on the next run.
fc.configureGlobal({ seed: 20070425 });
