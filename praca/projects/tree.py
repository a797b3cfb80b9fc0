"""Which item is part of which, from one query."""

from collections import defaultdict
from functools import cached_property

from praca.projects.models import Project


class Tree:
    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def parents(self) -> dict[int, int | None]:
        return dict(self.project.items.values_list("pk", "parent"))

    @cached_property
    def children(self) -> defaultdict[int | None, list[int]]:
        """In order of name. The root is the child of None."""
        children = defaultdict[int | None, list[int]](list)
        for pk, parent in self.parents.items():
            children[parent].append(pk)
        return children

    def lineage(self, item_id: int) -> list[int]:
        """The ids of the item, then of each one above it."""
        ids = [item_id]
        while parent := self.parents.get(ids[-1]):
            ids.append(parent)
        return ids

    def within(self, item_id: int, whole_id: int) -> bool:
        at: int | None = item_id
        while at is not None and at != whole_id:
            at = self.parents.get(at)
        return at is not None

    def below(self, whole_id: int) -> list[int]:
        """The ids of the item and of all items below it."""
        return [pk for pk in self.parents if self.within(pk, whole_id)]

    def in_line(self, one: int, other: int) -> bool:
        """Whether they are the same item, or one is part of the other."""
        return one == other or self.within(one, other) or self.within(other, one)
