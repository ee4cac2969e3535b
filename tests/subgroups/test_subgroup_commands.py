"""`exactcg branch` and `exactcg isoscalar`."""

import csv
import json
from fractions import Fraction

import pytest
from format_cases import tool

import exactcg as cg

FLAVOUR = ["--group", "SU3", "--subgroup", "SU(2)xU(1)", "--convention", "de-swart"]
ROTATIONS = ["--group", "SU3", "--subgroup", "SO3"]
COUNTERS = ("coupling", "left_copy", "right_copy", "total_copy", "subgroup_coupling")


def records(outcome):
    assert outcome.status == 0, outcome.err
    return list(csv.DictReader(outcome.out.splitlines()))


def test_branching_of_several_irreps(cli):
    rows = records(cli("branch", "8", "2,2", *ROTATIONS, "--format", "csv"))
    found = [(x["subgroup_irrep"], x["dimension"], x["multiplicity"]) for x in rows]
    assert [" ".join(x) for x in found] == ["1 3 1", "2 5 1", "0 1 1", "2 5 2", "3 7 1", "4 9 1"]


def test_every_listed_subgroup_can_be_asked_for(cli):
    rows = records(cli("branch", "--group", "SO10", "--format", "csv"))
    assert len(rows) > 8
    for row in rows:
        outcome = cli("branch", "10", "--group", "SO10", "--subgroup", row["subgroup"])
        assert f"{row['subgroup']!r}, where {row['defining_irrep']}" in outcome.out
        assert not outcome.err


def test_a_table_says_which_embedding_it_is_for(cli):
    outcome = cli("branch", "4", "--group", "SU4", "--subgroup", "SU2xSU2")
    assert "# the subgroup is 'SU(2)xSU(2):standard'" in outcome.out
    assert "also fits 'SU(2)xSU(2):remove 2'" in outcome.out and "fits several" in outcome.err


def test_the_names_of_physics(cli):
    flags = ["--group", "SU5", "--subgroup", "SU3xSU2xU1", "--names", "physics", "--format", "csv"]
    assert {x["name"] for x in records(cli("branch", "45", *flags))} == {
        *("(1,2,1/2)", "(3,1,-1/3)", "(3,3,-1/3)", "(3bar,1,4/3)"),
        *("(3bar,2,-7/6)", "(6bar,1,-1/3)", "(8,2,1/2)"),
    }


def test_states_and_components(cli):
    rows = records(cli("branch", "27", *ROTATIONS, "--states", "--format", "csv"))
    names = ("subgroup_irrep", "copy", "state", "component")
    assert {tuple(int(x[n]) for n in names): cg.Surd(x["value"]) for x in rows} == {
        (x.irrep, x.copy, x.state, s): value
        for x in cg.adapted_states(27, "SU(3)", "SO(3)")
        for s, value in x.components.items()
    }
    rows = records(cli("isoscalar", 8, 8, "-L", 8, *ROTATIONS, "--components", "--format", "csv"))
    found = {}
    for x in rows:
        states = (
            (int(x[side]), int(x[f"{side}_copy"]), int(x[f"{side}_state"]))
            for side in ("total", "left", "right")
        )
        found[int(x["coupling"]), *states] = cg.Surd(x["value"])
    assert found == cg.Subgroup("SU(3)", "SO(3)").coefficients(8, 8, 8)


def test_the_nucleons_panel_is_de_swarts(cli):
    panels = cli("isoscalar", "8", "8", "-L", "8", *FLAVOUR).out.split("\n\n")
    (panel,) = (x.splitlines() for x in panels if x.startswith("total (1/2,1)"))
    values = {x.split()[0]: [cg.Surd(v).signed_square for v in x.split()[3:]] for x in panel[2:]}
    assert values["(1,0)"] == [Fraction(-9, 20), Fraction(1, 4)]
    assert values["(0,0)"] == [Fraction(-1, 20), Fraction(-1, 4)]


def test_every_format_holds_the_same_factors(cli, tmp_path):
    request = ["isoscalar", "27", "8", "-L", "27", *ROTATIONS]
    factors = cg.isoscalar_factors(27, 8, 27, group="SU(3)", subgroup="SO(3)")
    assert cli(*request, "-o", tmp_path / "x.json").status == 0
    stored = json.loads((tmp_path / "x.json").read_text())["records"]
    for f, row, record in zip(
        factors, records(cli(*request, "--format", "csv")), stored, strict=True
    ):
        for name in ("left", "right", "total", *COUNTERS):
            assert getattr(f, name) == int(row[name]) == int(record[name])
        assert f.value == cg.Surd(row["value"]) == cg.Surd(record["value"]["exact"])
    found = []
    for panel in cli(*request).out.split("\n\n")[1:]:
        found += [cg.Surd(x) for line in panel.splitlines()[2:] for x in line.split()[3:]]
    assert sorted(found) == sorted(f.value for f in factors)


@pytest.mark.parametrize(
    "request_", [["isoscalar", "8", "8", *FLAVOUR], ["branch", "--group", "E6"]], ids=lambda x: x[0]
)
def test_latex_compiles(cli, tmp_path, request_):
    assert cli(*request_, "-o", tmp_path / "x.tex").status == 0
    assert "Overfull" not in tool(tmp_path, "pdflatex", "-interaction=nonstopmode", "x.tex")


def test_generators_from_a_file(cli, tmp_path):
    path = tmp_path / "charge.json"
    path.write_text(json.dumps({"Q": {"generators": [[[2, 0, 0], [0, 0, 0], [0, 0, -2]]]}}))
    flags = ["--generators", path, "--subgroup", "Q", "--format", "csv"]
    rows = records(cli("branch", "1/2", *flags, "--on", "1"))
    assert [x["subgroup_irrep"] for x in rows] == ["-1", "1"]
    assert "say on which irrep they act" in cli("branch", "1/2", *flags).err


def test_a_forbidden_coupling_is_an_empty_table(cli):
    outcome = cli("isoscalar", "3", "3", "-L", "8", *ROTATIONS)
    assert outcome.status == 0 and "there is no such coupling" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["branch", "8", "--group", "SU3"], "give an irrep and --subgroup"),
        (["branch", *ROTATIONS], "give an irrep and --subgroup"),
        (["branch", "8", "--group", "SU3", "--subgroup", "G2"], "the known ones are"),
        (["branch", "8", *ROTATIONS, "--on", "3"], "needs --generators"),
        (["branch", "7", *ROTATIONS], "7"),
        (["isoscalar", "8", *ROTATIONS], "give two factors"),
        (["isoscalar", "8", "8", *ROTATIONS, "--convention", "de-swart"], "standard subgroup"),
    ],
)
def test_refusals(cli, arguments, message):
    outcome = cli(*arguments)
    assert outcome.status == 2 and message in outcome.err and not outcome.out
