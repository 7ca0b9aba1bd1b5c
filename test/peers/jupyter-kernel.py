"""Drives the registered kernel with Jupyter's own client.

Standard input is a JSON list of steps, each {"run": code, "interrupt": text?} or {"complete": code}. A step with
"interrupt" is interrupted once it has published that text. Standard output is a JSON list of what each step gave.
"""
import json
import subprocess
import sys
import time

from jupyter_client.manager import start_new_kernel

PATIENCE = 300


def run(manager, client, step):
    published = []
    cue = step.get("interrupt")

    def hear(message):
        nonlocal cue
        published.append({"type": message["msg_type"], **message["content"]})
        if cue and cue in json.dumps(message["content"]):
            cue = None
            # Lets the work get under way.
            time.sleep(0.5)
            manager.interrupt_kernel()

    reply = client.execute_interactive(step["run"], output_hook=hear, timeout=PATIENCE)
    text = "".join(message.get("text", "") for message in published)
    # tslab drops the requests that arrive in the 200 ms after an error.
    if reply["content"]["status"] != "ok":
        time.sleep(0.5)
    return {"status": reply["content"]["status"], "text": text, "published": published}


def perform(manager, client, step):
    if "complete" in step:
        return client.complete(step["complete"], reply=True, timeout=PATIENCE)["content"]
    return run(manager, client, step)


# Node would make a shared standard output non-blocking, and some of ours would be lost.
manager, client = start_new_kernel(kernel_name="tslab", startup_timeout=PATIENCE, stdout=subprocess.DEVNULL)
try:
    json.dump([perform(manager, client, step) for step in json.load(sys.stdin)], sys.stdout)
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
