"""Users' text, such as labels, made harmless for a terminal or for LaTeX."""

_LATEX = {
    **{c: "\\" + c for c in "#$%&_{}"},
    **{c: "{" + c + "}" for c in "[]*-`'"},  # Neither an optional argument nor a ligature.
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}


def printable(text: str) -> str:
    """Return one line, with control characters written as Python escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def latex_text(text: str) -> str:
    """Return text for LaTeX's text mode. Characters beyond ASCII appear as Python escapes."""
    plain = printable(text).encode("ascii", "backslashreplace").decode()
    return "".join(_LATEX.get(c, c) for c in plain)
