from collections.abc import Iterable

from django.db.models import Q

LONGEST_QUERY = 200


def every_word_in(fields: Iterable[str], query: str) -> Q:
    """Each word of the query stands in at least one of the fields."""
    match = Q()
    for word in query.split():
        match &= Q(*[(f"{field}__icontains", word) for field in fields], _connector=Q.OR)
    return match
