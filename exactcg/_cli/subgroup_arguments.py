"""The flags that `branch` and `isoscalar` share."""

import argparse

from exactcg._base.errors import InputError
from exactcg._cli import arguments, output
from exactcg._formats.listing import FORMATS
from exactcg._groups.named_group import Group
from exactcg._groups.representation_file import read_representations, representation_named
from exactcg._subgroups.embedding import Embedding
from exactcg._subgroups.listings import embedding_notes
from exactcg._subgroups.records import CONVENTIONS, is_de_swart
from exactcg._subgroups.subgroup import Subgroup


def add_subgroup(parser: argparse.ArgumentParser, required: bool) -> None:
    """Add the group, the subgroup and the convention, with the format and the output."""
    arguments.add_group(parser)
    parser.add_argument(
        "--subgroup",
        required=required,
        help="a name such as 'SU(2)xU(1)' or 'SU(2):principal', or nodes such as 'remove 2'",
    )
    parser.add_argument(
        "--generators",
        metavar="FILE",
        help="a JSON file of named representations; --subgroup is then one of its names",
    )
    parser.add_argument(
        "--on", metavar="IRREP", help="the irrep on which those act (default: the defining one)"
    )
    parser.add_argument(
        "--convention",
        default="canonical",
        metavar="canonical|de-swart",
        help="de-swart gives the signs of the usual tables of SU(3) to SU(2)xU(1)",
    )
    output.add_format(parser, FORMATS)
    output.add_output(parser)


def group(args: argparse.Namespace) -> Group:
    return arguments.group(args) or Group("SU(2)")


def chosen(args: argparse.Namespace) -> tuple[Embedding, str, list[str]]:
    """Return the embedding, the name of the convention, and the notes that describe the former."""
    if args.generators is None:
        if args.on is not None:
            raise InputError("--on says on what the generators act, so it needs --generators")
        definition, name = args.subgroup, args.subgroup
    else:
        named = read_representations(args.generators)
        definition, name = representation_named(args.subgroup, named), None
    embedding = Subgroup(group(args), definition, irrep=args.on)._embedding
    convention = CONVENTIONS[1] if is_de_swart(embedding, args.convention) else CONVENTIONS[0]
    return embedding, convention, embedding_notes(embedding, name)
