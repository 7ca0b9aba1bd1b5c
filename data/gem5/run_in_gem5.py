"""Runs one of Phaselab's snapshots in gem5, so that the first dump of stats.txt is its measurement.

    gem5.opt -d OUT run_in_gem5.py SNAPSHOT [--core narrow]

The machine is the one that Phaselab calls gem5-wide, or gem5-narrow. For your own, change build_system.
"""
import argparse
import json
import sys
from pathlib import Path

import m5
import m5.objects as parts


def build_core(is_narrow):
    core = parts.RiscvO3CPU()
    core.branchPred = parts.LocalBP(localPredictorSize=8192, instShiftAmt=1, indirectBranchPred=parts.NULL)
    if is_narrow:
        for stage in ["fetch", "decode", "rename", "dispatch", "issue", "wb", "commit"]:
            setattr(core, f"{stage}Width", 4)
        core.numROBEntries = 48
        core.numIQEntries = 24
        core.LQEntries = 16
        core.SQEntries = 16
    core.createInterruptController()
    return core


def build_cache(kib, ways, latency, misses):
    latencies = {f"{step}_latency": latency for step in ["tag", "data", "response"]}
    return parts.Cache(size=f"{kib}KiB", assoc=ways, mshrs=misses, tgts_per_mshr=20, **latencies)


def build_system(is_narrow):
    addresses = parts.AddrRange("4GiB")
    system = parts.System(mem_mode="timing", mem_ranges=[addresses], cache_line_size=64)
    system.clk_domain = parts.SrcClockDomain(clock="2GHz", voltage_domain=parts.VoltageDomain())
    system.cpu = build_core(is_narrow)
    system.l1i = build_cache(16 if is_narrow else 32, ways=4, latency=1, misses=4)
    system.l1d = build_cache(16 if is_narrow else 32, ways=4, latency=1, misses=16)
    system.l2 = build_cache(256 if is_narrow else 1024, ways=8, latency=10, misses=20)
    system.memory = parts.SimpleMemory(range=addresses, latency="50ns", bandwidth="12.8GiB/s")
    system.to_l2 = parts.L2XBar()
    system.to_memory = parts.SystemXBar()

    system.cpu.icache_port = system.l1i.cpu_side
    system.cpu.dcache_port = system.l1d.cpu_side
    system.to_l2.cpu_side_ports = [system.l1i.mem_side, system.l1d.mem_side]
    system.to_l2.mem_side_ports = system.l2.cpu_side
    system.to_memory.cpu_side_ports = [system.l2.mem_side, system.system_port]
    system.to_memory.mem_side_ports = system.memory.port
    return system


def look_up(snapshot):
    """The arguments and the counts that the manifest beside a sample gives it."""
    path = snapshot.with_name("manifest.json")
    manifest = json.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
    for sample in manifest.get("samples", []):
        if sample["name"] == snapshot.stem:
            return manifest["arguments"], sample
    return [], None


def run(cpu, instructions=None):
    """For so many more instructions, or to the snapshot's exit."""
    if instructions is not None:
        cpu.scheduleInstStop(0, instructions, "counted")
    event = m5.simulate()
    has_ended = instructions is None and event.getCause().startswith("exiting with last active thread")
    if event.getCause() != "counted" and not has_ended:
        sys.exit(f"The snapshot was cut short: {event.getCause()}, with code {event.getCode()}")
    return event.getCode()


def start(snapshot, arguments, is_narrow=False):
    system = build_system(is_narrow)
    system.workload = parts.SEWorkload.init_compatible(str(snapshot))
    system.cpu.workload = parts.Process(executable=str(snapshot), cmd=["snapshot", *arguments])
    system.cpu.createThreads()
    parts.Root(full_system=False, system=system)
    m5.instantiate()
    return system.cpu


if __name__ == "__m5_main__":
    parser = argparse.ArgumentParser(description="Runs one of Phaselab's snapshots.")
    parser.add_argument("snapshot", type=Path)
    parser.add_argument("--core", choices=["wide", "narrow"], default="wide")
    options = parser.parse_args()
    arguments, counts = look_up(options.snapshot)
    cpu = start(options.snapshot, arguments, options.core == "narrow")
    if not arguments:
        # It ends by itself, and its m5ops, if it has any, reset and dump the statistics.
        sys.exit(run(cpu))
    run(cpu, counts["skip"])
    m5.stats.reset()
    # gem5 dumps them as it exits.
    run(cpu, counts["measured"])
