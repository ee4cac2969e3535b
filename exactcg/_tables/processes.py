"""Run tasks in worker processes.

A worker is a fresh interpreter that answers each line of JSON on its stdin with one on its stdout.
Unlike a `multiprocessing` pool, it never runs the caller's script again, it has one BLAS thread
from its start, and it ends by itself when a killed parent's pipe closes.
"""

import contextlib
import itertools
import json
import os
import queue
import subprocess
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from exactcg._base import errors
from exactcg._tables.store import Row
from exactcg._tables.tasks import Task, compute_for_parent

_ATTEMPTS = 2  # A task whose worker dies gets a new worker once.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_START = (  # Ctrl-C is the parent's business.
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__name__} import serve; serve()"
)


def serve() -> None:
    """Be a worker."""
    for line in sys.stdin.buffer:
        if not line.endswith(b"\n"):  # The parent died as it wrote.
            return
        answer: dict[str, Any]
        try:
            answer = {"rows": compute_for_parent(json.loads(line))}
        except errors.ExactCGError as error:
            answer = {"error": type(error).__name__, "message": str(error)}
        try:
            print(json.dumps(answer), flush=True)
        except BrokenPipeError:
            os._exit(0)


class _Worker:
    def __init__(self) -> None:
        self._stopped = False
        self._process = self._start()

    @staticmethod
    def _start() -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREADS, "1")},
        )

    def run(self, task: Task) -> list[Row]:
        for attempt in range(_ATTEMPTS):
            if attempt and not self._stopped:
                self.close()
                self._process = self._start()
            if (line := self._exchange(task)).endswith(b"\n"):
                answer = json.loads(line)
                if "error" in answer:
                    raise getattr(errors, answer["error"])(answer["message"])
                return list(map(tuple, answer["rows"]))
        raise errors.ExactCGError(
            f"a worker process died {_ATTEMPTS} times on one task, perhaps for lack of memory. "
            "Finished bases are stored; run again with fewer jobs."
        )

    def _exchange(self, task: Task) -> bytes:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            requests.write(json.dumps(task).encode() + b"\n")
            requests.flush()
        except OSError:
            return b""
        return answers.readline()

    def stop(self) -> None:
        self._stopped = True
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(BrokenPipeError), self._process:  # Closes the pipes, and waits.
            pass


def in_processes(tasks: Iterator[Task], jobs: int) -> Generator[list[Row], None, None]:
    """Yield the result of each task as it finishes. Tasks start in the order given."""
    first = list(itertools.islice(tasks, 2 * jobs))  # One running and one waiting for each worker.
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()

    def run(task: Task) -> list[Row]:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    with contextlib.ExitStack() as stack:
        workers = []
        for _ in first[:jobs]:
            workers.append(worker := _Worker())
            stack.callback(worker.close)
            idle.put(worker)
        threads = ThreadPoolExecutor(jobs)
        stack.callback(threads.shutdown, cancel_futures=True)
        for worker in workers:
            stack.callback(worker.stop)
        running = {threads.submit(run, task) for task in first}
        while running:
            done, running = wait(running, 1, FIRST_COMPLETED)
            running |= {threads.submit(run, task) for task in itertools.islice(tasks, len(done))}
            yield [row for future in done if not future.exception() for row in future.result()]
            for future in done:
                future.result()
