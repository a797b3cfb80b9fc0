from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from praca.journal.models import Entry, Signature
from praca.notices.posting import News
from praca.notices.watchers import watcher_ids
from praca.problems.pending import PendingWork, read_pending_work
from praca.projects.team import Team

# These make the actor an author, but only after the entry is written.
_AUTHORING = ("action.done", "report.edited", "waiver.requested", "waiver.edited")


@dataclass
class Act:
    """A journal entry just written, and what its causes would each look up."""

    entry: Entry
    subject: Any
    row: Any

    @cached_property
    def team(self) -> Team:
        return Team(self.entry.chain_id)

    @cached_property
    def watchers(self) -> set[int]:
        """Of the subject, which is a report."""
        return watcher_ids([self.subject])[self.subject.pk]

    @cached_property
    def work(self) -> PendingWork:
        """Of the subject, which is a report or one of its waivers."""
        problem_id = getattr(self.subject, "problem_id", self.subject.pk)
        (work,) = read_pending_work([problem_id], self.team)
        if self.entry.action in _AUTHORING and self.entry.actor_id:
            work.authors.add(self.entry.actor_id)
        return work

    @cached_property
    def superseded(self) -> list[Entry]:
        """The subject's signatures that this act undid. Earlier acts moved `content_version`."""
        since = Entry.objects.since(self.subject, self.subject.content_version)
        return list(since.filter(action="signature.superseded"))

    def changed(self, *fields: str) -> bool:
        return not self.entry.after.keys().isdisjoint(fields)

    def filled(self, field: str) -> bool:
        """Whether a blank field got a value."""
        return bool(self.entry.after.get(field)) and not self.entry.before.get(field)


def signers_in(entries: Iterable[Entry]) -> set[int]:
    """Who gave the signatures that these entries are about, and whom they stood in for."""
    signatures = Signature.objects.filter(pk__in=[entry.row_id for entry in entries])
    return {pk for signature in signatures.defer("content") for pk in signature.people}


Cause = Callable[[Act], Iterable[News]]
