"""A campaign's steps as the events of its mission history."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from growth.ledger.events import Step
from growth.ledger.records import Records, class_key, subsystem_key
from growth.methods.ledger import Failure, Fix, Redesign
from growth.methods.mission import (
    FailedRun,
    FailureWithNoRun,
    MissionEvent,
    Part,
    Parts,
    PassedRun,
    Replacement,
    VerifiedFix,
)
from growth.methods.mission_track import StepEvents
from growth.models import FaultClass, TestType
from praca.problems.models import Problem


class MissionParts:
    """Fault classes and subsystems, by the keys that they have in the ledger."""

    def __init__(self, records: Records) -> None:
        self.parts: dict[Hashable, Part] = {}
        self.names: dict[Hashable, str] = {}
        self._below: dict[int, Parts] = {}
        self._add(records, None, 1.0, 1.0)

    def _add(self, records: Records, main: Hashable, share: float, reach: float) -> Parts:
        campaign, reach = records.campaign, min(reach, records.campaign.reach)
        classes = [each for each in records.classes if _in_use(each, records)]
        share /= 1 + len(classes) + len(records.subsystems)
        own = {main: campaign.main_class} | {class_key(each.pk): each.name for each in classes}
        for key, name in own.items():
            self.parts[key] = Part(share, reach)
            self.names[key] = f"{campaign.key}: {name}" if classes else campaign.key
        below = self._below[campaign.pk] = tuple(
            key
            for each in records.subsystems
            for key in self._add(each, subsystem_key(each.campaign), share, reach)
        )
        return *own, *below

    def exposed_by(self, test_type: TestType, fault_class: Hashable) -> Parts:
        """The parts that a run of this type tests: its fault class, then the subsystems."""
        return fault_class, *self._below[test_type.campaign_id]


def _in_use(fault_class: FaultClass, records: Records) -> bool:
    """False for a class with a prior of 1 and no test type: a class cannot be deleted."""
    tested = any(each.fault_class_id == fault_class.pk for each in records.test_types)
    return tested or fault_class.prior.low < 1


class Faults:
    """A report and its recurrences are one fault, which stays open until each has its fix."""

    def __init__(self, records: Records, steps: list[Step], reports: dict[str, Problem]) -> None:
        self._reports = reports
        self._recurs = {
            pk: problem.recurrence_of_id
            for each in (records, *records.below())
            for pk, problem in each.problems.items()
        }
        self._open: dict[int, set[int]] = {}
        for step in steps:
            if step.problem and step.problem.recurrence_of_id and isinstance(step.event, Failure):
                # An occurrence may bear the mark in place of the report that stands for it.
                pk = reports[step.event.fault].pk
                self._recurs[pk] = self._recurs[pk] or step.problem.recurrence_of_id

    def first_of(self, number: str) -> int:
        """The id of the first report of this one's fault."""
        line = [self._reports[number].pk]
        while (earlier := self._recurs.get(line[-1])) and earlier not in line:
            line.append(earlier)
        # Reports that were dated anew can name one another in a ring.
        return min(line[line.index(earlier) :]) if earlier else line[-1]

    def fail(self, number: str) -> int:
        fault = self.first_of(number)
        self._open.setdefault(fault, set()).add(self._reports[number].pk)
        return fault

    def fix(self, event: Fix) -> StepEvents:
        if event.effectiveness.high == 0:
            return ()
        fault, pk = self.first_of(event.fault), self._reports[event.fault].pk
        others = self._open[fault] = self._open[fault] - {pk}
        broken = any(self._recurs.get(other) == pk for other in others)
        if others and not broken:
            return ()
        return (VerifiedFix(fault, event.effectiveness.nominal, broken),)

    def fixes(self, fixes: Iterable[Fix]) -> list[MissionEvent]:
        """The events if these fixes were verified next. Leaves `self` unchanged."""
        before = dict(self._open)
        try:
            return [event for fix in fixes for event in self.fix(fix)]
        finally:
            self._open = before


def mission_steps(
    steps: list[Step], late_passes: list[Step], parts: MissionParts, faults: Faults
) -> Iterator[StepEvents]:
    """The events of each step, and then those after the last.

    A subsystem's late pass is no step of the ledger, so it goes with the step that follows it.
    """
    passes: dict[Any, StepEvents] = {}

    def events_of(step: Step) -> StepEvents:
        if step.kind != "pass":
            return _events_of(step, parts, faults)
        # Nearly all passes are alike, and equal events compare quickest if they are one object.
        alike = step.missions, step.run and step.run.test_type_id
        return passes.get(alike) or passes.setdefault(alike, _events_of(step, parts, faults))

    waiting = sorted(late_passes, key=lambda step: step.happened, reverse=True)
    for step in steps:
        earlier: list[MissionEvent] = []
        while waiting and waiting[-1].happened < step.happened:
            earlier += events_of(waiting.pop())
        yield (*earlier, *events_of(step)) if earlier else events_of(step)
    yield tuple(event for step in reversed(waiting) for event in events_of(step))


def _events_of(step: Step, parts: MissionParts, faults: Faults) -> StepEvents:
    event = step.event
    if step.run and step.credit:
        exposes = parts.exposed_by(step.run.test_type, step.credit.fault_class)
        if isinstance(event, Failure):
            return (FailedRun(step.missions, exposes, faults.fail(event.fault), exposes[0]),)
        return (PassedRun(step.missions, exposes),)
    if isinstance(event, Failure):
        part = subsystem_key(step.subsystem) if step.subsystem else None
        return (FailureWithNoRun(faults.fail(event.fault), event.severity.nominal, part),)
    if isinstance(event, Fix):
        return faults.fix(event)
    if isinstance(event, Redesign):
        return (
            Replacement(event.share, tuple(key for key in event.classes if key in parts.parts)),
        )
    return ()
