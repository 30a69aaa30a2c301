"""Makes instances misbehave by their id, in workers that have this folder on their PYTHONPATH.

Every start of such an instance is logged to `starts` in the folder that PNS_TEST_FOLDER names. One with
"long" in its id too first reports its dearer unit as the best so far, or logs its start to `resumed`.
"""

import ctypes
import os
import resource
import signal
import sys
import time
from pathlib import Path

FAULTS = ("gate", "crash", "hog", "native")


def misbehave(fault, folder):
    if fault == "gate":  # a long solve, which ends when the test says
        while not (folder / "open").exists():
            time.sleep(0.02)
    elif fault == "native":  # the same in native code that keeps the GIL
        ctypes.PyDLL(None).system(f"until [ -e '{folder}/open' ]; do sleep 0.1; done".encode())
    elif fault == "crash" and not (folder / "open").exists():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)
    elif fault == "hog":
        ballast = b"x" * (200 << 20)
        misbehave("gate", folder)
        del ballast


def install():
    import pns.answer

    honest, folder = pns.answer.answer, Path(os.environ["PNS_TEST_FOLDER"])

    def report(instance, options, listener):
        if instance.start:
            (folder / "resumed").write_bytes(instance.start)
        else:
            record = honest(instance, options)
            record.status, record.units = "feasible", ["dear"]
            record.objective, record.bound = record.objective + 1, record.objective - 1
            listener(record)

    def answer(instance, options, *listener):  # release 1.0 has none
        if "long" in instance.id:
            report(instance, options, *listener)
        if fault := next((fault for fault in FAULTS if fault in instance.id), None):
            with (folder / "starts").open("a") as starts:
                starts.write(f"{os.getpid()}\n")
            misbehave(fault, folder)
        return honest(instance, options, *listener)

    pns.answer.answer = answer


if "pns_worker" in sys.orig_argv:
    install()
