"""Which ledgers saw each fault, and so which its fix acts on.

Every one of them is charged. If one were picked, logging another failure could move the charge to
a ledger whose passes outweigh it, and so raise the figure.
"""

import datetime
from collections.abc import Container, Hashable, Iterator

from growth.ledger.records import Records, class_key, subsystem_key
from growth.methods.ledger import Fix, Merge
from praca.estimates import Estimate
from praca.problems.models import Problem

Moment = tuple[datetime.date, int]
_EVER: Moment = (datetime.date.max, 0)


class Sightings:
    def __init__(
        self, records: Records, merges: list[tuple[Moment, Merge]], with_dropped: bool
    ) -> None:
        self.reports: dict[str, Problem] = {}
        self._joins = {key: (when, merge.into) for when, merge in merges for key in merge.classes}
        # By fault: the classes that saw it, each with its campaign's id.
        self._classes: dict[str, dict[Hashable, int]] = {}
        for each in (records, *records.below()):
            main = None if each is records else subsystem_key(each.campaign)
            for problem, fault_class in _seen_in(each, main):
                if with_dropped or not problem.dropped:
                    fault = each.fault_of(problem)
                    self.reports[fault.number] = fault
                    self._classes.setdefault(fault.number, {})[fault_class] = each.campaign.pk

    def fix(
        self,
        fault: str,
        effectiveness: Estimate,
        diagnosis: Estimate | None = None,
        credited: Container[int] | None = None,
        when: Moment = _EVER,
    ) -> Fix:
        """The diagnosis is credited in the campaigns named, or in all, to a ledger that is still
        its own and is the only one of its campaign to have seen the fault."""
        classes = self._classes[fault]
        campaigns = list(classes.values())
        earned = {
            key
            for key, campaign in classes.items()
            if campaigns.count(campaign) == 1 and (credited is None or campaign in credited)
        }
        paths = [self._path(key, when) for key in classes]
        # A system that sees its subsystem's fault again is not charged for it twice.
        inherited = {key for path in paths for key in path[1:]}
        charged = []
        for key, *joined in paths:
            if key not in inherited:
                ledger = joined[-1] if joined else key
                charged.append((ledger, diagnosis if ledger in earned else None))
                earned.discard(ledger)
        (ledger, wider), *also = charged
        return Fix(fault, effectiveness, wider, ledger, tuple(also))

    def why_no_credit(self, fault: str, credited: Container[int]) -> str:
        campaigns = list(self._classes[fault].values())
        if not any(campaign in credited for campaign in campaigns):
            return "it did not count here when verified"
        several = len(set(campaigns)) < len(campaigns)
        return "it was seen in several classes" if several else "the system’s runs had begun"

    def _path(self, key: Hashable, when: Moment) -> list[Hashable]:
        """The class's key, then those of the classes that it had merged into by `when`."""
        path = [key]
        while (join := self._joins.get(path[-1])) and join[0] <= when:
            path.append(join[1])
        return path


def _seen_in(records: Records, main: Hashable) -> Iterator[tuple[Problem, Hashable]]:
    yield from ((problem, main) for problem in records.placed)
    for run in records.runs:
        if run.problem_id:
            yield records.problems[run.problem_id], class_key(run.test_type.fault_class_id, main)
