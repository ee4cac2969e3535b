"""The lossless JSON document of a basis, and of several."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactcg._api.basis import Basis, Request
from exactcg._api.functions import request_of
from exactcg._base.errors import CheckError, ExactCGError, InputError, choice, shown
from exactcg._build.construct import CONSTRUCTIONS
from exactcg._build.factored import Factored
from exactcg._build.vectors import Vectors
from exactcg._formats.export import CONVENTIONS, VERSION, Export
from exactcg._formats.general import axis_fields, read_general, vector_lines
from exactcg._formats.labels import label_from_data, label_to_data
from exactcg._formats.sealed import around, field, items, listed, sealed_lines, unseal
from exactcg._formats.sectors import read_sector, sector_lines
from exactcg._generators.general import General
from exactcg._groups.group import label_text
from exactcg._groups.problem import parse_problem

BASIS, BASES = "exactcg-basis", "exactcg-bases"


def json_lines(export: Export) -> Iterator[str]:
    if export.families is None:
        (basis,) = export.bases
        return basis_lines(basis)
    header = {"format": BASES, "version": VERSION, "families": export.families}
    return sealed_lines(header, "bases", listed(map(_canonical_lines, export.bases)))


def basis_lines(basis: Basis) -> Iterator[str]:
    """Return the lines of a basis's document."""
    return sealed_lines(*_parts(basis))


def _canonical_lines(basis: Basis) -> Iterator[str]:
    """Yield a basis as an item of a larger document, whose checksum covers it."""
    header, key, body = _parts(basis)
    before, after = around(header, key)
    yield before
    yield from body
    yield after


def _parts(basis: Basis) -> tuple[dict[str, Any], str, Iterator[str]]:
    vectors = basis._vectors
    if isinstance(vectors, General):
        axes, key, body = axis_fields(vectors.system), "vectors", vector_lines(vectors)
    else:
        assert isinstance(vectors, Factored)
        axes = {"ls": list(map(label_text, basis.ls)), "L": label_text(basis.L)}
        key, body = "sectors", listed(map(sector_lines, vectors.sectors))
    header = {
        "format": BASIS,
        "version": VERSION,
        "conventions": CONVENTIONS,
        "group": basis.group,
        **axes,
        "symmetry": basis.symmetry,
        "labels": None if basis.labels is None else list(map(label_to_data, basis.labels)),
        "real": basis.real,
        "construction": basis.construction,
        "orthonormal": basis.orthonormal,
        "whole": basis._whole,
        "dimension": len(basis),
    }
    return header, key, body


def read_basis(document: Any) -> Basis:
    """Return the basis of a document that is unchanged and consistent. This is not yet a proof."""
    unseal(document, BASIS, VERSION)
    return _basis(document)


def read_bases(document: Any) -> Iterator[Basis]:
    """Return the bases of an exported table."""
    unseal(document, BASES, VERSION)
    return map(_basis, items(document, "bases", dict))


def _basis(data: dict[str, Any]) -> Basis:
    if (conventions := field(data, "conventions", str)) != CONVENTIONS:
        raise InputError(f"unknown conventions {shown(conventions)}")
    labels = None
    if data.get("labels") is not None:
        labels = list(map(label_from_data, field(data, "labels", list)))
    request, vectors = (read_general if "representations" in data else _factored)(data, labels)
    if (dimension := field(data, "dimension", int)) != len(vectors):
        raise CheckError(f"the dimension is given as {shown(dimension)} for {len(vectors)} vectors")
    return Basis(request, vectors, field(data, "whole", bool))


def _factored(data: dict[str, Any], labels: Any) -> tuple[Request, Vectors]:
    problem = parse_problem(
        items(data, "ls", str),
        field(data, "L", str),
        field(data, "symmetry", str),
        labels,
        field(data, "group", str),
    )
    real, product = field(data, "real", bool), problem.product
    irreps = (irrep for factor in ((problem.target,), *product.factors) for irrep in factor)
    if real and not (product.group.has_spins and all(x.weight[0] % 2 == 0 for x in irreps)):
        raise CheckError("only integer spins have a real basis")
    construction = choice("construction", field(data, "construction", str), CONSTRUCTIONS)
    sectors = tuple(read_sector(problem, sector) for sector in items(data, "sectors", dict))
    vectors = Factored(problem, sectors, field(data, "orthonormal", bool), real)
    return request_of(problem, real, construction), vectors


@contextmanager
def located(place: object) -> Iterator[None]:
    """Say in any error of ours which file or entry it is about."""
    try:
        yield
    except ExactCGError as error:
        raise type(error)(f"{place}: {error}") from None
