import { randomInt } from "node:crypto";
import { hlsEstimates, hlsProfiles, improvedHls, workload, workloadNames } from "phaselab";

const profiles = () =>
  hlsProfiles(
    workloadNames("integer", "floating-point", "stream").map((name) => workload(name)),
    "simplescalar",
    { window: 0.2 },
  );

async function secondsFor(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The ladder's programs, with their profiles in the store. */
export default async function measure() {
  const [first] = await profiles();
  // A new seed, or the store would have the answer from the last benchmark.
  const options = { streamInfo: false, seed: randomInt(2 ** 32) };
  const changedRung = async () =>
    hlsEstimates((await profiles()).map(({ profile }) => ({ model: "improved", profile, options })));
  return [
    { name: "a changed rung, on every program", value: await secondsFor(changedRung), unit: "s", target: "under 3" },
    { name: "the same again, from the store", value: await secondsFor(changedRung), unit: "s", target: "" },
    {
      name: "20 runs of one program",
      value: await secondsFor(() => improvedHls(first.profile)),
      unit: "s",
      target: "",
    },
  ];
}
