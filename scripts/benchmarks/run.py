"""Measure exactcg and rewrite the tables and plots of docs/benchmarks.md.

Both sides of every ratio are measured in the same run.
"""

import argparse
import itertools
import math
import statistics

from jobs import JOBS
from libraries import WIGNER_CASES
from measure import Result, measure
from report import duration, figure, number, publish, save, table, verdict

PEERS = ["e3nn", "e3nn-jax", "cuequivariance", "lie-nn"]
SYMMETRIC = {"symmetry": "symmetric"}
SWEEPS = [
    *((f"l = {l}", "N", [(l, N) for N in range(1, 9)]) for l in range(1, 5)),
    *((f"N = {N}", "l", [(l, N) for l in range(1, 9)]) for N in range(3, 7)),
]
HEADLINE = [(2, 6), (3, 5), (4, 4), (8, 3)]

# A case, its task and arguments, and the least B / time that it should reach.
AGAINST_B = [
    ("8^6 symmetric, L = 0", "build", [8] * 6, [0], SYMMETRIC, 100),
    ("8^8 symmetric, L = 0", "build", [8] * 8, [0], SYMMETRIC, 1),
    ("2^60 symmetric, L = 0", "build", [2] * 60, [0], SYMMETRIC, 5),
    ("1^8, L = 0", "build", [1] * 8, [0], {}, 5),
    ("(9/2)^5 antisymmetric, all L", "build", ["9/2"] * 5, None, {"symmetry": "antisymmetric"}, 5),
    ("count 20^80, all L", "count", [20] * 80, None, "none", 10),
    ("count 20^80 symmetric, all L", "count", [20] * 80, None, "symmetric", 10),
    ("count 20^800, L = 0", "count", [20] * 800, 0, "none", 1),
    ("count 20^800 symmetric, L = 0", "count", [20] * 800, 0, "symmetric", 1),
    ("SU(3) 27 × 27, all targets", "build", [27] * 2, None, {"group": "SU(3)"}, 1),
    ("SU(3) 8^6 symmetric, invariants", "build", [8] * 6, [1], {"group": "SU(3)", **SYMMETRIC}, 1),
    ("E7 56^4 symmetric, invariant", "build", [56] * 4, [1], {"group": "E7", **SYMMETRIC}, 1),
    ("SO(10) 16 × 16 to 126", "build", [16] * 2, [126], {"group": "SO(10)"}, 1),
]


FOURS = [ls[::-1] for ls in itertools.combinations_with_replacement(range(7), 4)]
# A case, its patterns, target and keywords, and the least speed-up over the release or over B.
AGAINST_RELEASE = [
    ("6^6, L = 10, real", [[6] * 6], 10, {"real": True}, "release", 4),
    ("8^6, labels aaabbb, L = 0", [[8] * 6], 0, {"labels": "aaabbb"}, "release", 8),
    ("8^6, L = 20", [[8] * 6], 20, {}, "release", 2),
    ("8^8, L = 0", [[8] * 8], 0, {}, "release", 2),
    ("the 210 patterns of four spins up to 6, L = 0", FOURS, 0, {}, "release", 3),
    ("SU(5) 75^4", [[75] * 4], 1, {"group": "SU(5)"}, "release", 5),
    ("SO(10) 126² 126bar²", [["126^2", "126bar^2"]], 1, {"group": "SO(10)"}, "B", 1),
    ("E8 248^4", [[248] * 4], 1, {"group": "E8"}, "B", 1),
    ("SO(10) 210^4", [["(0,0,0,1,1)"] * 4], 1, {"group": "SO(10)"}, "B", 1 / 3),
]


def release(_: float) -> None:
    B, rows = measure("exactcg", "dense_nullspace", least=3), []
    for name, patterns, L, options, against, target in AGAINST_RELEASE:
        task = "digest", patterns, L, SYMMETRIC | options
        old, ours = measure("release", *task), measure("exactcg", *task, least=3)
        ratio = (B if against == "B" else old).seconds / ours.seconds
        same = "" if old.failure else "yes" if old.check == ours.check else "**no**"
        fits = ours.peak <= 4e9 if old.failure else ours.growth <= old.growth
        memory = [f"{x.growth / 1e6:,.0f}" if x.check else "" for x in (old, ours)]
        outcome = f"{against}: {number(ratio)}", f"{target:.2g}", verdict(ratio >= target and fits)
        rows.append([name, duration(old), duration(ours), *memory, same, *outcome])
    header = ["case", "release", "now", "MB then", "MB now", "same bits", "speed-up over", "target"]
    publish("release", f"B is {duration(B)} in this run.\n\n{table([*header, ''], rows)}")


def jobs(_: float) -> None:
    import exactcg as cg

    products = {product for product, _ in cg.ace.basis(6, 20).labels}
    patterns = sorted({(tuple(l for *_, l in x), tuple(map(x.index, x))) for x in products})
    old, rows = measure("release", "patterns", patterns, least=3), []
    B = measure("exactcg", "dense_nullspace", least=3)
    for name, job in JOBS.items():
        ours = measure("exactcg", "job", name, least=3)
        against, base, share = ("B", B, job.share) if job.share else ("R", old, 1 / 3)
        ratio = base.seconds / ours.seconds
        met = ratio * share >= 1 and ours.peak <= 3e9 and ours.check == job.count
        outcome = f"{against}: {number(ratio)}", f"{float(1 / share):g}", verdict(met)
        size = f"{ours.check or 0:,} {job.unit}"
        rows.append([name, size, duration(ours), f"{ours.peak / 1e6:,.0f}", *outcome])
    header = ["job", "size", "time", "peak MB", "speed-up over", "target", ""]
    bases = f"B is {duration(B)} in this run, and R is {duration(old)} for {old.check:,} patterns."
    publish("jobs", f"{bases}\n\n{table(header, rows)}")


def flint(_: float) -> None:
    B = measure("exactcg", "dense_nullspace", least=3)
    rows = [["B", duration(B), "", "", "", ""]]
    for name, *task, target in AGAINST_B:
        ours = measure("exactcg", *task, least=3)
        ratio = B.seconds / ours.seconds
        met = verdict(ratio >= target and ours.peak <= 2e9)
        rows.append([name, duration(ours), f"{ours.peak / 1e6:,.0f}", number(ratio), target, met])
    publish("flint", table(["case", "time", "peak MB", "B / time", "target", ""], rows))


def symmetries(cap: float) -> None:
    B = measure("exactcg", "dense_nullspace", least=3)
    formula = "formula", "ijkl=-jikl=klij", "3o"
    e3nn = measure("e3nn", *formula, cap=cap, least=3)
    diagram = "build", [4] * 8, [0], {"symmetry": "5,3"}
    count = "count", [20] * 40, None, "20,12,8"
    rows = []
    for name, task, against, theirs, target in (
        ("4^8, diagram (5,3), L = 0", diagram, "B", B, 1),
        ("`ijkl=-jikl=klij` on 3o, all outputs", formula, "e3nn", e3nn, 20),
        ("count 20^40, diagram (20,12,8), all L", count, "B", B, 10),
    ):
        ours = measure("exactcg", *task, least=3)
        baseline = f"{against}: {duration(theirs)}" + (", wrong" if theirs.check is False else "")
        if ours.check and theirs.check:
            ratio = theirs.seconds / ours.seconds
            outcome = [number(ratio), target, verdict(ratio >= target)]
        else:
            outcome = ["", target, verdict(False)]
        rows.append([name, duration(ours), baseline, *outcome])
    header = ["case", "exactcg", "baseline", "baseline / exactcg", "target", ""]
    publish("symmetries", table(header, rows))


def float64(_: float) -> None:
    rows = []
    for name, ls, targets in (("4^6, all L", [4] * 6, None), ("8^6, L = 20", [8] * 6, [20])):
        theirs, ours = (measure(x, "build", ls, targets, SYMMETRIC) for x in ("float64", "exactcg"))
        ratio, errors = ours.seconds / theirs.seconds, (f"{x:.0e}" for x in theirs.check.values())
        rows.append(
            [name, duration(ours), duration(theirs), number(ratio), verdict(ratio <= 1), *errors]
        )
    header = [
        "case",
        "exactcg",
        "float64",
        "ratio",
        "at most 1",
        "its error, K = L",
        "its error, all K",
    ]
    publish("float64", table(header, rows))


def wigner(_: float) -> None:
    rows, others = [], ["sympy", "wignernj", "pywigxjpf"]
    for case, target in zip(WIGNER_CASES, (100, 100, 20, 20), strict=True):
        ours, *theirs = (measure(library, "wigner", case) for library in ("exactcg", *others))
        cells = [
            duration(x) + (", differs" if (x.check or 0) > 1e-13 else "") for x in (ours, *theirs)
        ]
        ratio = theirs[0].seconds / ours.seconds
        rows.append([case, *cells, number(ratio), target, verdict(ratio >= target)])
    publish("wigner", table(["case", "exactcg", *others, "sympy / exactcg", "target", ""], rows))
    case = next(iter(WIGNER_CASES))
    ours, theirs = measure("exactcg", "wigner_floats", case), measure("wignernj", "wigner", case)
    ratio, exact = theirs.seconds / ours.seconds, ours.check == 0
    row = [case, duration(ours), duration(theirs), number(ratio), verdict(ratio >= 1 and exact)]
    publish("arrays", table(["case", "exactcg", "wignernj", "ratio", "at least 1"], [row]))


def constructions(cap: float) -> None:
    columns = []
    for every_L, construction in itertools.product((False, True), ("coupled", "direct")):
        options = {**SYMMETRIC, "labels": [1, 1, 1, 2, 2, 2], "construction": construction}
        column, result = [], Result()
        for l in range(1, 9):
            targets = list(range(3 * l * every_L + 1))
            if result.failure is None:
                result = measure("exactcg", "build", [l] * 6, targets, options, cap=cap)
            else:
                result = Result(failure="skipped")
            column.append(duration(result))
        columns.append(column)
    rows = zip(range(1, 9), *columns, strict=True)
    header = ["l", "L = 0, coupled", "L = 0, direct", "L ≤ 3l, coupled", "L ≤ 3l, direct"]
    publish("constructions", table(header, rows))


def scaling(_: float) -> None:
    series = {
        "l^6 at L = 2l, l = 3 to 9": [([l] * 6, [2 * l]) for l in range(3, 10)],
        "l^8 at L = 0, l = 3 to 8": [([l] * 8, [0]) for l in range(3, 9)],
    }
    drawing, axes = figure(1, 2)
    rows = []
    for name, cases in series.items():
        results = [measure("exactcg", "build", *case, SYMMETRIC) for case in cases]
        sizes = [result.check for result in results]
        costs = [[x.seconds for x in results], [x.growth / 1e6 for x in results]]
        slopes = [_exponent(sizes, cost) for cost in costs]
        late = [_exponent(sizes[-3:], cost[-3:]) for cost in costs]
        cells = [f"{a:.2f} ({b:.2f})" for a, b in zip(slopes, late, strict=True)]
        rows.append([name, f"{sizes[0]:,} to {sizes[-1]:,}", *cells, verdict(max(slopes) <= 1.2)])
        for ax, cost, unit in zip(axes[0], costs, ("seconds", "MB of memory"), strict=True):
            ax.loglog(sizes, cost, "o-", label=name)
            ax.set(xlabel="non-zero entries", ylabel=unit)
    axes[0, 0].legend(fontsize="small")
    save(drawing, "scaling")
    publish("scaling", table(["series", "entries", "time", "memory", "at most 1.2"], rows))


def _exponent(sizes: list[float], costs: list[float]) -> float:
    return statistics.linear_regression([*map(math.log, sizes)], [*map(math.log, costs)]).slope


def _comparison(name: str, results: dict[str, Result], cap: float, target: int) -> list[object]:
    """Return a row: every time, and ours against the fastest peer that is right."""
    ours, peers = results["exactcg"], [results.get(peer) for peer in PEERS]
    cells = [duration(x) + (", wrong" if x.check is False else "") if x else "" for x in peers]
    fastest = min((x.seconds for x in peers if x and x.check), default=None)
    ratio = (fastest or cap) / ours.seconds
    if fastest is None and ratio < target:
        return [name, duration(ours), *cells, "", "no peer finishes"]
    shown = ("> " if fastest is None else "") + number(ratio)
    return [name, duration(ours), *cells, shown, verdict(ratio >= target)]


def peers(cap: float) -> None:
    results: dict[tuple[int, int], dict[str, Result]] = {}
    for l, N in sorted({case for _, _, cases in SWEEPS for case in cases}):
        results[l, N] = {"exactcg": measure("exactcg", "symmetric_power", f"{l}e", N, None)}
        for peer in PEERS:
            smaller = [results[c][peer] for c in ((l - 1, N), (l, N - 1)) if c in results]
            hopeless = any(x.failure in ("time", "memory", "skipped") for x in smaller)
            results[l, N][peer] = (
                Result(failure="skipped")
                if hopeless
                else measure(peer, "symmetric_power", f"{l}e", N, None, cap=cap)
            )
    header = ["case", "exactcg", *PEERS, "fastest / exactcg"]
    rows = [_comparison(f"{l}^{N}", results[l, N], cap, 200) for l, N in HEADLINE]
    publish("headline", table([*header, "at least 200"], rows))
    rows = [_comparison(f"{l}^{N}", found, cap, 1) for (l, N), found in results.items()]
    publish("sweeps", table([*header, "at least 1"], rows))
    drawing, axes = figure(2, 4)
    for ax, (title, variable, cases) in zip(axes.flat, SWEEPS, strict=True):
        for k, library in enumerate(["exactcg", *PEERS]):
            done = [(case, x) for case in cases if (x := results[case][library]).check]
            places = [case[variable == "N"] for case, _ in done]
            ax.semilogy(places, [x.seconds for _, x in done], "os^vd"[k] + "-", label=library)
        ax.set(title=title, xlabel=variable, ylabel="seconds", ylim=(5e-4, 200), xticks=range(1, 9))
    axes[0, 0].legend(fontsize="small")
    save(drawing, "peers")


def mixed(cap: float) -> None:
    rows = []
    for N, target in ((3, 10), (4, 50)):
        arguments = "symmetric_power", "0e+1o+2e+3o", N, ["0e", "1o", "2e"]
        results = {x: measure(x, *arguments, cap=2 * cap) for x in ("exactcg", *PEERS[:3])}
        *row, outcome = _comparison(f"N = {N}", results, 2 * cap, target)
        del row[-2]  # lie-nn has no way to keep only some outputs.
        peak = results["exactcg"].peak
        rows.append(
            [*row, f"{peak / 1e6:,.0f}", target, outcome if peak <= 1e9 else verdict(False)]
        )
    header = ["case", "exactcg", *PEERS[:3], "fastest / exactcg", "our peak MB", "target", ""]
    publish("mixed", table(header, rows))


_TABLES = release, jobs, flint, symmetries, float64, wigner, scaling, constructions, mixed, peers
SECTIONS = {f.__name__: f for f in _TABLES}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--cap", type=float, default=30, help="seconds for one run of a peer")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()!r}; use {', '.join(SECTIONS)}")
    for name in args.sections or SECTIONS:
        SECTIONS[name](args.cap)


if __name__ == "__main__":
    main()
