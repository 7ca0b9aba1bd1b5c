"""Drives the registered kernel with Jupyter's own client. The arguments are the transport and the kernel's name.

Each line of standard input is a step in JSON, and each line of standard output is what it gave:
  {"run": code, "metadata": {...}?, "interrupt": text?}   it is interrupted once it has published that text
  {"together": [run, ...]}                                all are sent at once, as by Run All
  {"complete": code} or {"inspect": code}                 the cursor is at "|", or else at the end
"""
import json
import subprocess
import sys
import time

from jupyter_client.manager import KernelManager

PATIENCE = 300


def send(step):
    client.session.metadata = step.get("metadata", {})
    return client.execute(step["run"])


def run(steps):
    published = {send(step): [] for step in steps}
    cue = steps[0].get("interrupt")
    unfinished = set(published)
    while unfinished:
        message = client.get_iopub_msg(timeout=PATIENCE)
        request = message["parent_header"].get("msg_id")
        if request not in published:
            continue
        published[request].append({"type": message["msg_type"], **message["content"]})
        if message["content"].get("execution_state") == "idle":
            unfinished.remove(request)
        if cue and message["msg_type"] != "execute_input" and cue in json.dumps(message["content"]):
            cue = None
            # Lets the work get under way.
            time.sleep(0.5)
            manager.interrupt_kernel()

    replies = {}
    while not set(published) <= set(replies):
        reply = client.get_shell_msg(timeout=PATIENCE)
        replies[reply["parent_header"]["msg_id"]] = reply["content"]
    return [
        {**replies[request], "text": "".join(message.get("text", "") for message in messages), "published": messages}
        for request, messages in published.items()
    ]


def perform(step):
    if "run" in step:
        return run([step])[0]
    if "together" in step:
        return run(step["together"])
    [(question, text)] = step.items()
    before, _, after = text.partition("|")
    return getattr(client, question)(before + after, len(before), reply=True, timeout=PATIENCE)["content"]


manager = KernelManager(transport=sys.argv[1], kernel_name=sys.argv[2])
# Node would make a shared standard output non-blocking, and some of ours would be lost.
manager.start_kernel(stdout=subprocess.DEVNULL)
client = manager.client()
try:
    client.start_channels()
    client.wait_for_ready(timeout=PATIENCE)
    for line in sys.stdin:
        print(json.dumps(perform(json.loads(line))), flush=True)
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
    # Its destructor logs, which fails once the interpreter is closing.
    del client
