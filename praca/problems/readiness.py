"""How an app adds blockers and cautions to the status: see `readiness_checks` in its config."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol

from django.db.models import Q, QuerySet, Value

from praca.common.orm.prepared import Among, listed
from praca.common.types import Json
from praca.problems.models import Problem
from praca.projects.models import Item, Project, Unit

MOST_OF_A_KIND = 10


class StatusScope(Protocol):
    """What a status is about: a whole project, a subtree, or one unit."""

    @property
    def project(self) -> Project: ...

    @property
    def unit(self) -> Unit | None: ...

    @property
    def contents(self) -> Any:
        """The unit's `praca.hardware.structure.Contents` today. None without a unit."""

    @property
    def unknown_items(self) -> Collection[int]:
        """For a unit, the ids of the items of which any article may be in it, unrecorded."""

    @property
    def top(self) -> Item | None:
        """The subtree's item, or the unit's. None for a whole project."""

    @property
    def items(self) -> list[int]:
        """The ids of the items at or below `top`."""

    @property
    def reports(self) -> QuerySet[Problem]: ...

    @property
    def campaigns(self) -> QuerySet[Any]: ...


def bearing_on(scope: StatusScope) -> Q:
    """For rows that outlive their `problem`. A unit's `reports` leave out those that are over."""
    if scope.top is None:
        return Q(problem__project=scope.project)
    held = {part.item_id for part in scope.contents.parts} if scope.unit else set()
    items = {*scope.items, *held}
    return Q(Among("problem__item", Value(listed(items)))) | Q(problem__in=scope.reports)


class BlockerKind(NamedTuple):
    """The words for one and for several, and the kind that it is listed after, if not last."""

    one: str
    several: str
    after: str = ""


class ReadinessCheck:
    """`read` queries; the other methods get what it gave, and must use no database or clock.

    An issued report stores the facts, and is computed from them again. So go on reading every shape
    that `read` has given, and keep the words of each finding.
    """

    name: ClassVar[str]  # Its facts are stored as `facts[group][name]`.
    group: ClassVar[str] = "checks"
    order: ClassVar[int] = 1000  # Of its cautions.
    blockers: ClassVar[Mapping[str, BlockerKind]] = {}
    cautions: ClassVar[tuple[str, ...]] = ()
    pages: ClassVar[Mapping[str, tuple[str, str]]] = {}  # By kind: a URL name and label to link.

    def read(self, scope: StatusScope) -> Any:
        """Plain JSON."""
        raise NotImplementedError

    def read_blocking(self, scope: StatusScope) -> Any:
        """As much of `read` as a blocker can rest on."""
        return self.read(scope)

    def find_blockers(self, found: Any, facts: Mapping[str, Any]) -> Iterable[Json]:
        return ()

    def find_cautions(self, found: Any, facts: Mapping[str, Any]) -> Iterable[Json]:
        return ()


def finding(kind: str, text: str, **about: Any) -> Json:
    """A blocker or caution. `about` may give a `title`, and the number of a `problem` to link."""
    blank = dict.fromkeys(("problem", "campaign", "waiver"))
    return {"kind": kind, **blank, "title": "", "text": text, **about}


def first_findings(kind: str, found: list[tuple[str, str]]) -> Iterator[Json]:
    """From titles and texts: the first few, and then how many more there are."""
    for title, text in found[:MOST_OF_A_KIND]:
        yield finding(kind, text, title=title)
    if more := len(found[MOST_OF_A_KIND:]):
        yield finding(kind, f"There are {more:,} more like these.", title="Others")
