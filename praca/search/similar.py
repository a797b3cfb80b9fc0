"""Reports about the same thing as another, or as one being typed.

The index proposes candidates, and the cosine of their TF-IDF weights decides.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.core.cache import caches
from django.db.models import QuerySet

from praca.accounts.models import User
from praca.common.idempotency import digest
from praca.common.orm.queries import sql_of
from praca.common.orm.related import by_ids, read_related_of
from praca.problems.models import Problem
from praca.projects.models import Item
from praca.search.engines import engine
from praca.search.keywords import Gist, gist
from praca.search.models import Document
from praca.search.query import first_among
from praca.search.selectors import readable
from praca.search.terms import Term

LEAST_SCORE = 0.2
MOST_SIMILAR = 20
SAME_ITEM_BONUS = 1.25
CANDIDATES = 200
SAMPLE = 1000  # The newest reports, which show how common each word is.
HANDFUL = 10
MOST_PROBES = 30
MOST_SAMPLE_HITS = 150
MOST_HITS = 30_000  # In the whole index. It is the lower limit past 200,000 reports.
KEPT_SECONDS = 300


@dataclass(frozen=True)
class Similar:
    problem: Problem
    score: float  # From LEAST_SCORE to 1.


def similar_to(user: User, problem: Problem) -> list[Similar]:
    stored = Document.objects.filter(pk=problem.pk).values_list("gist", flat=True).first()
    return _nearest(readable(user), stored or {}, problem.item, but=problem.pk)


def similar_to_text(
    user: User, title: str = "", description: str = "", item: Item | None = None
) -> list[Similar]:
    typed = gist([("problem.title", title), ("problem.description", description)])
    return _nearest(readable(user), typed, item)


class _Rarity:
    """How much each word tells, judged only by reports that the user can see."""

    def __init__(self, problems: QuerySet[Problem]) -> None:
        newest = tuple(problems.order_by("-id").values_list("pk", flat=True)[:SAMPLE])
        self.size = len(newest)
        self.all_reports = max(newest, default=0)  # Ids have few gaps, and counting is slow.
        # A full sample hardly changes with one report more, so its counts are kept a while.
        key = f"rarity:{digest(sql_of(problems.values('pk')))}"
        full = self.size == SAMPLE
        self.counts: Any = caches["charts"].get(key) if full else None
        if self.counts is None:
            sample = Document.objects.filter(pk__in=newest).values_list("gist", flat=True)
            self.counts = Counter(token for each in sample for token in each)
            if full:
                caches["charts"].set(key, self.counts, KEPT_SECONDS)
        self.known: dict[str, float] = {}

    def weigh(self, words: Gist) -> Gist:
        """As a vector of length 1."""
        known = self.known.get
        weights = {each: weight * (known(each) or self._of(each)) for each, weight in words.items()}
        length = math.hypot(*weights.values())
        return {token: weight / length for token, weight in weights.items()}

    def probes(self, weights: Gist) -> list[Term]:
        """The weightiest words, stopping before they would match much of the database."""
        terms, hits = list[Term](), 0
        # On a very large site a common word is passed over, and rarer ones find the twin.
        very_large = (
            self.size == SAMPLE and self.all_reports * MOST_SAMPLE_HITS > MOST_HITS * SAMPLE
        )
        for token in sorted(weights, key=lambda t: (-weights[t], t))[:MOST_PROBES]:
            count = self.counts[token]
            if (
                very_large
                and terms
                and count
                and (hits + count) * self.all_reports > MOST_HITS * SAMPLE
            ):
                continue
            terms.append(Term((token,)))
            hits += count
            if hits > MOST_SAMPLE_HITS:
                break
        return terms

    def _of(self, token: str) -> float:
        # Among a handful of reports, a word is not common for being in two of them, or in all.
        least = 2 if self.size < 2 * HANDFUL else 1
        self.known[token] = math.log((self.size + HANDFUL) / max(self.counts[token], least))
        return self.known[token]


def _nearest(
    problems: QuerySet[Problem], words: Gist, item: Item | None, but: int = 0
) -> list[Similar]:
    if not words or not problems.exists():
        return []
    rarity = _Rarity(problems)
    wanted = rarity.weigh(words)
    probes = {token: wanted[token] for term in rarity.probes(wanted) for token in term.exact}
    ids = first_among(problems.exclude(pk=but), engine().likeliest(probes), CANDIDATES)
    # The root item is the default, so sharing it says nothing.
    item_id = item.pk if item and item.parent_id else None
    scores = {}
    rows = Document.objects.filter(pk__in=ids).values_list("pk", "problem__item", "gist")
    for pk, its_item, its_words in rows:
        unlike = max(1 - _cosine(wanted, rarity.weigh(its_words)), 0)
        score = 1 - unlike ** (SAME_ITEM_BONUS if its_item == item_id else 1)
        if score >= LEAST_SCORE:
            scores[pk] = score
    best = sorted(scores, key=lambda pk: (-scores[pk], -pk))[:MOST_SIMILAR]
    shown = by_ids(Problem, best)
    read_related_of(shown, "project", "item")
    return [Similar(each, round(scores[each.pk], 3)) for each in shown]


def _cosine(first: Gist, second: Gist) -> float:
    return sum(first[token] * second[token] for token in sorted(first.keys() & second.keys()))
