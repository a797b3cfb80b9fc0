from django.db import models

_SPACES = " \t\r\n\u00a0\u202f"


class SearchKey(models.Func):
    """A text in capitals and without spaces, by which an index finds it however it was typed.

    Indexes are built on this SQL, so it must not change. The spaces are written into it, since
    SQLite uses no index for an expression that has parameters.
    """

    arity, output_field = 1, models.TextField()
    template = (
        f"UPPER({'REPLACE(' * len(_SPACES)}%(expressions)s"
        + "".join(f", '{space}', '')" for space in _SPACES)
        + ")"
    )


def search_key(text: str) -> str:
    """The same, for ASCII. The databases differ over the capitals of other letters."""
    return "".join(text.split()).upper()
