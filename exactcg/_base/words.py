"""Counts in words."""

from exactcg._base.limits import format_count


def plural(count: int, noun: str, ending: str = "s") -> str:
    return noun if count == 1 else noun + ending


def counted(count: int, noun: str, ending: str = "s") -> str:
    """Return text such as "1 vector" or "12 vectors"."""
    return f"{count} {plural(count, noun, ending)}"


def counted_briefly(count: int, noun: str, ending: str = "s") -> str:
    """As `counted`, for a count of any size."""
    return f"{format_count(count)} {plural(count, noun, ending)}"
