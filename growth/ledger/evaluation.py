"""A campaign's ledger and mission history as its records leave them, and the verdict on both."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from growth.ledger.events import Step, pass_of, uses_default, whole_history
from growth.ledger.mission_events import Faults, MissionParts, mission_steps
from growth.ledger.records import Records, class_key
from growth.ledger.sightings import Sightings
from growth.methods.ledger import Failure, Figure, Fix, Ledger, Merge, Replay, replay
from growth.methods.mission import MissionEvent, MissionHistory
from growth.methods.mission_figures import MissionFigure, mission_figure
from growth.methods.mission_planning import MissionSeries
from growth.methods.mission_track import MissionReplay, StepEvents
from growth.methods.planning import Series
from growth.methods.surprise import Check, check_inputs
from growth.methods.track import Replays
from growth.methods.verdict import judge
from growth.models import TestType
from praca.estimates import Estimate
from praca.problems.choices import FixScope
from praca.problems.models import Problem

_replays = Replays()


@dataclass(frozen=True)
class OpenFault:
    problem: Problem
    severity: Estimate
    accepted: bool
    at_default_severity: bool
    sightings: Sightings

    def fix(self, effectiveness: Estimate | None = None) -> Fix | None:
        """The fix at that effectiveness, or else the one that its report plans, if any."""
        problem = self.problem
        if effectiveness is not None:
            return self.sightings.fix(problem.number, effectiveness)
        claimed = problem.claimed_effectiveness
        if problem.verification or claimed is None or claimed.high == 0:
            return None
        diagnosis = problem.claimed_diagnosis if problem.fix_scope == FixScope.EXTENDED else None
        return self.sightings.fix(problem.number, claimed, diagnosis)


class Evaluation:
    def __init__(
        self,
        records: Records,
        *,
        as_of: datetime.date | None = None,
        with_dropped: bool = False,
        banded: bool = False,
        reuse: bool = True,
    ) -> None:
        self.records, self.campaign, self._banded = records, records.campaign, banded
        self.as_of, self._replays = as_of, _replays if reuse else Replays()
        steps, self._sightings, late_passes = whole_history(records, with_dropped)
        self.steps, self.late_passes = (
            [step for step in each if step.happened[0] <= as_of] if as_of else each
            for each in (steps, late_passes)
        )
        self.own_classes = [None, *(class_key(each.pk) for each in records.classes)]
        self.priors = {class_key(each.pk): each.prior for each in records.classes}
        for subsystem in records.below():
            self.priors |= subsystem.priors()

    @property
    def _name(self) -> tuple[int, bool]:
        return self.campaign.pk, self.as_of is None

    @cached_property
    def result(self) -> Replay:
        events = [step.event for step in self.steps]
        prior, confidence = self.campaign.prior, self.campaign.confidence
        if self._banded:
            return self._replays.of(self._name, prior, events, confidence, self.priors)
        return replay(prior, events, confidence=confidence, band_at=(), classes=self.priors)

    @cached_property
    def ledger(self) -> Ledger:
        return self.ready_to_run(self.result.ledger)

    def ready_to_run(self, ledger: Ledger) -> Ledger:
        """The ledger with any separate subsystems merged, as the next run would merge them."""
        apart = tuple(key for key in ledger.classes if key not in self.own_classes)
        return ledger.after([Merge(apart)]) if apart else ledger

    @cached_property
    def once_fixed(self) -> Ledger | None:
        """With the planned fixes verified, if there are any."""
        fixes = self.planned_fixes
        return self.ready_to_run(self.result.ledger.after(fixes)) if fixes else None

    @cached_property
    def own_runs(self) -> list[Step]:
        return [step for step in self.steps if step.run and not step.subsystem]

    @cached_property
    def open_faults(self) -> dict[str, OpenFault]:
        """In the order of their first failure."""
        failures = [(s.event.fault, s) for s in self.steps if isinstance(s.event, Failure)]
        unassessed = {
            fault
            for fault, step in failures
            if step.problem and uses_default(step.subsystem or self.campaign, step.problem)
        }
        accepted = {s.problem.number for s in self.steps if s.problem and s.kind == "accepted"}
        seen = self._sightings
        return {
            number: OpenFault(
                seen.reports[number], severity, number in accepted, number in unassessed, seen
            )
            for number, severity in self.result.open_faults.items()
        }

    @cached_property
    def planned_fixes(self) -> list[Fix]:
        return [fix for fault in self.open_faults.values() if (fix := fault.fix())]

    def series(self, test_type: TestType) -> Series:
        """More passes of one of the campaign's test types."""
        coverage = test_type.repeat_coverage if test_type.pk in self._types_run else 1.0
        following = pass_of(test_type, test_type.effectiveness, coverage)
        return Series(following, test_type.repeat_coverage)

    @cached_property
    def _types_run(self) -> set[int]:
        return {step.run.test_type_id for step in self.own_runs if step.run}

    @cached_property
    def parts(self) -> MissionParts:
        return MissionParts(self.records)

    @cached_property
    def _mission_steps(self) -> tuple[list[StepEvents], Faults]:
        faults = Faults(self.records, self.steps, self._sightings.reports)
        return list(mission_steps(self.steps, self.late_passes, self.parts, faults)), faults

    @cached_property
    def mission_replay(self) -> MissionReplay:
        """The mission history replayed, with figures at its steps."""
        steps = self._mission_steps[0][:-1]
        return self._replays.of_missions(
            self._name, self.parts.parts, steps, self.campaign.confidence
        )

    @cached_property
    def missions(self) -> MissionHistory:
        steps = self._mission_steps[0]
        if self._banded:
            return self.mission_replay.history.after(steps[-1])
        return MissionHistory(self.parts.parts).after(event for each in steps for event in each)

    def mission_fixes(self, fixes: Iterable[Fix]) -> list[MissionEvent]:
        """The mission events that these fixes would add, if they were verified next."""
        return self._mission_steps[1].fixes(fixes)

    @cached_property
    def missions_once_fixed(self) -> MissionHistory:
        return self.missions.after(self.mission_fixes(self.planned_fixes))

    def mission_series(self, test_type: TestType) -> MissionSeries:
        series = self.series(test_type)
        return MissionSeries(
            test_type.missions_at(series.next.coverage),
            test_type.missions_at(series.repeat_coverage),
            self.parts.exposed_by(test_type, series.next.fault_class),
        )

    def mission_figure(self, history: MissionHistory) -> MissionFigure:
        return mission_figure(history, self.campaign.confidence)

    @cached_property
    def check(self) -> Check:
        """Checks the campaign's inputs against its own runs."""
        events = ((step.event, None if step.subsystem else step.credit) for step in self.steps)
        return check_inputs(self.campaign.prior, events, self.priors)

    @cached_property
    def contradicted_in(self) -> list[str]:
        """The keys of this campaign and its subsystems, where the runs contradict the inputs."""
        below = (Evaluation(each, as_of=self.as_of) for each in self.records.below())
        return [each.campaign.key for each in (self, *below) if each.check.contradicted]

    @cached_property
    def unapproved_in(self) -> list[str]:
        """The keys of this campaign and its subsystems, where S&MA has not approved the inputs."""
        campaigns = (each.campaign for each in (self.records, *self.records.below()))
        return [each.key for each in campaigns if not each.inputs_approved]

    def judged(self, figure: Figure, mission: MissionFigure) -> dict[str, Any]:
        """These figures as JSON, with the verdict on them and all else that it rests on."""
        figures = {
            **figure.as_json(),
            "mission": mission.as_json(),
            "mission_lower_bound": mission.lower_bound,
            "basis": self.campaign.basis,
            "contradicted": bool(self.contradicted_in),
            "awaits_approval": self.records.approval_required and bool(self.unapproved_in),
            "retired": self.campaign.retired,
        }
        return figures | judge(figures, self.campaign.goal)
