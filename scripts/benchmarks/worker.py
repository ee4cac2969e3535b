"""Import one library, then time each requested task in a fresh process.

Run by `measure.py`, in the library's own environment. This process only imports; every run is a
new fork of it, so caches are cold and the import is not timed. A request and its answer are one
line of JSON each.
"""

import json
import os
import resource
import select
import signal
import sys
import time
from pathlib import Path
from typing import Any, TextIO

import libraries

CHECK_SECONDS = 300


def resident_bytes(pid: int) -> int:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize()


def child(library: libraries.Library, request: dict[str, Any], out: TextIO) -> None:
    work, check = getattr(library, request["task"])(*request["arguments"])
    before, start = resident_bytes(os.getpid()), time.perf_counter()
    result = work()
    seconds = time.perf_counter() - start
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"seconds": seconds, "peak": peak, "growth": peak - before}), file=out)
    print(json.dumps({"check": check(result) if request["check"] else None}), file=out)


def run(library: libraries.Library, request: dict[str, Any]) -> dict[str, Any]:
    reading, writing = os.pipe()
    if not (pid := os.fork()):
        with open(writing, "w", buffering=1) as out:
            try:
                child(library, request, out)
            except Exception as error:
                print(json.dumps({"failure": f"{type(error).__name__}: {error}"[:300]}), file=out)
        os._exit(0)
    os.close(writing)
    answer: dict[str, Any] = {}
    deadline = time.monotonic() + request["seconds"]
    with open(reading, "rb", buffering=0) as lines:
        while not answer.keys() & {"check", "failure"}:
            if select.select([lines], [], [], 0.1)[0]:
                answer |= json.loads(lines.readline() or '{"failure": "crashed"}')
                deadline = time.monotonic() + CHECK_SECONDS
            elif time.monotonic() > deadline:
                answer["failure"] = "time"
            elif "seconds" not in answer and resident_bytes(pid) > request["bytes"]:
                answer["failure"] = "memory"
    os.kill(pid, signal.SIGKILL)
    os.waitpid(pid, 0)
    return answer


def main() -> None:
    answers = open(os.dup(1), "w", buffering=1)  # noqa: SIM115
    os.dup2(2, 1)  # Whatever a library prints must not mix with the answers.
    library = libraries.LIBRARIES[sys.argv[1]]()
    for line in sys.stdin:
        print(json.dumps(run(library, json.loads(line))), file=answers)


if __name__ == "__main__":
    main()
