"""Compare predicted memory with measured peaks, over all constructions and exports. Linux only.

Each step runs in a new process with a cold cache. Its prediction is the largest that it holds
against the limit, and its peak is the growth of the resident set. No prediction may be too low, and
none above 100 MB more than four times too high. The last column is the longest CPU time for which
Ctrl-C would have gone unnoticed.

    python scripts/memory_sweep.py [WORD ...]    # only the steps whose line holds every word
"""

import ctypes
import gc
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from exactcg._base import limits

SLACK = 25e6  # Modules that load late, and buffers of a fixed size.
S, A = {"symmetry": "symmetric"}, {"symmetry": "antisymmetric"}
DIRECT, ECHELON, REAL = {"construction": "direct"}, {"orthonormal": False}, {"real": True}
STREAMS = "entries check text csv latex wolfram c fortran"

# The factors, the target, the keywords, and the steps that are measured.
CASES: list[tuple[str, Any, dict[str, Any], str]] = [
    ("8^8", 0, S, "basis floats sparse json load check"),
    ("7^8", 3, S | ECHELON, "basis sparse"),
    ("9^6", 18, S, "basis floats sparse npz entries json load"),
    ("2^100", 0, S, "basis"),
    ("3^24", 0, S, "basis sparse"),
    ("22^4", 22, S, "basis sparse entries"),
    ("100^3", 20, S, "basis sparse"),
    ("60^3", 60, S, "floats"),
    ("7^7", 12, S, "floats"),
    ("21/2^8", 2, A, "basis sparse"),
    ("6^6", 10, S | REAL, "sparse floats npz entries"),
    ("7^7", 0, S | REAL, "sparse check"),
    ("9^5", 3, A | REAL, "sparse dense"),
    ("5^6", 2, S, "dense evaluate"),
    ("1^10", 0, {}, "basis floats sparse dense json load"),
    ("1^10", 0, DIRECT, "basis"),
    ("1^10", 0, ECHELON, "basis sparse"),
    ("1/2^16", 0, {}, "basis sparse"),
    ("1/2^300", 149, {}, "basis"),
    ("4^5", 4, {}, "sparse dense evaluate"),
    ("4^5", 4, REAL, "sparse floats npz"),
    ("4^6", 0, {}, "basis"),
    ("6^5", 0, DIRECT, "basis"),
    ("25^4", 0, {}, "basis floats sparse"),
    ("200 200", 200, {}, "sparse " + STREAMS),
    ("100 100", 100, REAL, "sparse dense entries"),
    ("8^6", 0, S | {"labels": "aaabbb"}, "basis sparse floats json load evaluate"),
    ("7^6", 0, S | DIRECT | {"labels": "aaabbb"}, "basis"),
    ("4^6", 4, S | DIRECT | {"labels": "abcabc"}, "basis"),
    ("3^7", 2, S | DIRECT | {"labels": "aaaaabc"}, "basis"),
    ("5^4 4^4", 0, S, "basis floats sparse"),
    ("3^10", 25, {}, "basis"),
    ("0e+1o+2e+3o+4e^6", "2e", S | REAL, "basis sparse"),
    ("0e+1o+2e+3o^4", "2e", S | REAL, "dense"),
    ("4x0e+4x1o+4x2e^5", "0e", S, "basis sparse json load"),
    ("0+1+2^7", 0, {}, "basis"),
    ("7^6", None, S, "bases"),
    ("4^8", 2, {"symmetry": (5, 3)}, "basis sparse json check"),
    ("3^7", 2, {"symmetry": (3, 2, 2)} | REAL, "basis sparse"),
    ("3^6", 2, {"symmetry": "abcdef=bcdefa"}, "basis sparse entries"),
    ("0+1+2^8", 0, {"symmetry": (4, 2, 2)}, "basis sparse"),
    ("4^6", 2, {"symmetry": (4, 2)}, "partners"),
    ("8^6", 8, {"group": "SU(3)"}, "basis sparse"),
    ("8^6", 1, {"group": "SU(3)"} | DIRECT, "basis"),
    ("27^5", 27, {"group": "SU(3)"} | S, "basis sparse entries"),
    ("(6,6) (6,6)", (6, 6), {"group": "SU(3)"}, "basis sparse check"),
    ("3^14", (8, 3), {"group": "SU(3)"}, "basis"),
    ("75^4", 1, {"group": "SU(5)"} | S, "basis"),
    ("126^2 126bar^2", 1, {"group": "SO(10)"} | S, "basis sparse"),
    ("(0,0,0,1,1)^4", 1, {"group": "SO(10)"} | S, "basis sparse"),
    ("248^4", 1, {"group": "E8"} | S, "basis sparse"),
    ("(0,0,2,0,0) (0,0,2,0,0)", 1, {"group": "SO(10)"} | DIRECT, "basis"),
    ("248 248", 30380, {"group": "E8"}, "sparse"),
    ("14^7", 14, {"group": "G2"} | S, "basis sparse"),
    ("248^3", 248, {"group": "E8"} | S, "basis sparse"),
    ("27^6", 1, {"group": "E6"} | S, "basis"),
    ("generators", 7, {}, "basis"),
    ("5^6", 8, S, "matrix"),
    ("1/2^30000", 0, {}, "dimension decompose"),
    ("20^2000", 0, {}, "dimension"),
    ("1/2^8000 1^5000", 0, {}, "dimension"),
    ("200^250", 0, S, "dimension"),
]


def expanded(b: Any) -> Any:
    """Read the integers of a basis, for which its prediction must leave room."""
    b._vectors.plain()
    return b


def work(step: str, ls: Any, L: Any, keywords: dict[str, Any], folder: Path) -> Callable[[], Any]:
    """Return one step, with all that it starts from already in memory."""
    import numpy as np

    import exactcg as cg

    if ls == "generators":
        ls, L = [cg.irrep(1).representation()] * L, 0
    if step == "basis":
        return lambda: expanded(cg.basis(ls, L, **keywords))
    if step == "floats":  # Of a basis whose integers are not multiplied out, unlike a pickle's.
        return cg.basis(ls, L, **keywords).to_sparse
    if step in ("dimension", "matrix"):
        return lambda: getattr(cg, step)(ls, L, **keywords)
    if step == "bases":
        return lambda: list(map(expanded, cg.bases(ls, **keywords).values()))
    if step == "decompose":
        return lambda: cg.decompose(ls, **keywords)
    if step == "load":
        return lambda: cg.load(folder / "b.json")
    if not (kept := folder / "b.pickle").exists():
        kept.write_bytes(pickle.dumps(cg.basis(ls, L, **keywords)))
    b = pickle.loads(kept.read_bytes())
    values = [np.ones((10, size)) for size in b.shape[2:]]
    steps = {
        "sparse": b.to_sparse,
        "dense": b.to_numpy,
        "partners": b.partners,
        "entries": lambda: sum(1 for _ in b[-1].entries()),
        "check": b[-4:].check,
        "evaluate": lambda: b.evaluate(*values),
    }
    return steps.get(step, lambda: cg.save(b, folder / f"b.{step}", format=step))


def resident(key: str) -> int:
    return 1024 * int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measure(case: int, step: str, folder: Path) -> None:
    predictions, bounds = [0], [0]
    require, fits = limits.require_memory, limits.fits

    def recorded(needed: int, *words: Any) -> None:
        predictions.append(needed)
        require(needed, *words)

    def bounded(needed: int) -> bool:
        """A small case skips its prediction if a crude bound fits. That too must hold."""
        bounds.append(needed if fits(needed) else 0)
        return fits(needed)

    limits.require_memory, limits.fits = recorded, bounded  # Before any module imports them.
    limits.set_memory_limit("8GB")
    import scipy.sparse  # noqa: F401
    import sympy  # noqa: F401

    from exactcg._base.cache import clear_cache

    run = work(step, *CASES[case][:3], folder)
    clear_cache()
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    del predictions[1:], bounds[1:]
    before, ticks = resident("VmRSS"), [time.process_time()]
    signal.signal(signal.SIGPROF, lambda *_: ticks.append(time.process_time()))
    signal.setitimer(signal.ITIMER_PROF, 0.05, 0.05)
    result = run()
    signal.setitimer(signal.ITIMER_PROF, 0)
    ticks.append(time.process_time())
    peak, deaf = resident("VmHWM") - before, max(map(float.__sub__, ticks[1:], ticks))
    if step == "basis":
        (folder / "b.pickle").write_bytes(pickle.dumps(result))
    print(json.dumps([max(predictions), max(bounds), peak, ticks[-1] - ticks[0], deaf]))


def main(words: list[str]) -> int:
    failures = 0
    print(f"{'step':62} predicted MB  peak MB  ratio  seconds  deaf")
    for case, (ls, L, keywords, steps) in enumerate(CASES):
        options = " ".join(k if isinstance(v, bool) else str(v) for k, v in keywords.items())
        with tempfile.TemporaryDirectory() as folder:
            for step in steps.split():
                name = f"{step}: {ls} -> {L} {options}".replace("orthonormal", "echelon")
                if not all(word in name for word in words):
                    continue
                command = [sys.executable, __file__, "--measure", str(case), step, folder]
                one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
                done = subprocess.run(command, capture_output=True, text=True, env=one_thread)
                if done.returncode:
                    failures += 1
                    print(f"{name:62} {done.stderr.strip().splitlines()[-1]}", flush=True)
                    continue
                predicted, bound, peak, seconds, deaf = json.loads(done.stdout)
                verdict = ""
                if peak > (predicted or bound) + SLACK:
                    verdict = "TOO LOW"
                elif predicted > max(1e8, 4 * peak):
                    verdict = "TOO HIGH"
                failures += bool(verdict)
                print(
                    f"{name:62} {predicted / 1e6:12,.0f} {peak / 1e6:8,.0f} "
                    f"{predicted / max(peak, 1):6.2f} {seconds:8.1f} {deaf:5.1f}  {verdict}",
                    flush=True,
                )
    print(f"{failures} steps are out of bounds")
    return 1 if failures else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(int(sys.argv[2]), sys.argv[3], Path(sys.argv[4]))
    else:
        sys.exit(main(sys.argv[1:]))
