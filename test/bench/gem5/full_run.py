"""Runs a snapshot to its end, and notes gem5's cycles at given counts of instructions.

    gem5.fast full_run.py SNAPSHOT COUNTS.json CYCLES.json
"""
import json
import sys
from pathlib import Path

import m5

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "data" / "gem5"))
from run_in_gem5 import run, start

TICKS_PER_CYCLE = 500

snapshot, counts, out = map(Path, sys.argv[1:])
cpu = start(snapshot, [])
cycles = []
for count in json.loads(counts.read_text()):
    run(cpu, max(1, count - cpu.getCurrentInstCount(0)))
    cycles.append(m5.curTick() // TICKS_PER_CYCLE)
if run(cpu) != 0:
    sys.exit("The program failed")
out.write_text(json.dumps(cycles))
