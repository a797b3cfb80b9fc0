"""The demo's cause trees, failure reviews, other actions, effectiveness checks and lessons."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

from django.core.files.base import ContentFile
from django.utils import timezone

from growth.demo.files import Table, read_toml
from growth.demo.team import Team
from praca.attachments.services import attach
from praca.effectiveness.services import plan_check, sign_check
from praca.journal.signing import Proof
from praca.lessons.services import publish_lesson, write_lesson
from praca.problems import services as problems
from praca.problems.choices import MeetingKind
from praca.problems.models import CauseNode, Problem
from praca.problems.services import actions
from praca.problems.services.causes import add_cause
from praca.problems.services.teams import add_team
from praca.projects.models import Project

_BOARD = ("sma", "engineer", "engineer2", "assurance_manager")


def build_tree(
    team: Team, problem: Problem, causes: Sequence[Table], parent: CauseNode | None = None
) -> None:
    """A cause lists its own as `causes`, and names an `action` by its place in the plan."""
    for cause in causes:
        values = {name: value for name, value in cause.items() if name != "causes"}
        if "action" in values:
            values["action"] = problem.rows("actions")[values["action"] - 1]
        if "owner" in values:
            values["owner"] = team[values["owner"]]
        node = add_cause(team["engineer"], problem, parent=parent, **values)
        build_tree(team, problem, cause.get("causes", ()), node)


def make_check(team: Team, problem: Problem, outcome: str, evidence: str, **plan: Any) -> None:
    check, sma = plan_check(team["engineer"], problem, **plan), team["sma"]
    sign_check(sma, check, check.version, Proof(sma.pk), outcome=outcome, evidence=evidence)


class Investigations:
    def __init__(
        self,
        team: Team,
        project: Project,
        report: Callable[[str], Problem],
        date: Callable[[int], datetime.date],
    ) -> None:
        """`report` gives the report with a label, as it stands."""
        self.team, self.project, self.report, self.date = team, project, report, date

    def steps(self) -> list[tuple[int, Callable[..., None], Table]]:
        """Each with its day and its values."""
        plan = read_toml("investigations.toml")
        steps: dict[str, Callable[..., None]] = {
            "teams": self._add_team,
            "reviews": self._review,
            "actions": self._add_action,
            "slips": self._reschedule,
            "checks": self._check,
            "addenda": self._add_addendum,
            "lessons": self._write_lesson,
        }
        return [
            (each.pop("day"), step, each) for name, step in steps.items() for each in plan[name]
        ]

    def _add_team(self, name: str, lead: str, members: list[str]) -> None:
        people = [self.team[each] for each in members]
        add_team(self.team["admin"], self.project, people, name=name, lead=self.team[lead])

    def _action(self, due: int, owner: str = "", team: str = "", **values: Any) -> Table:
        who = {"team": self.project.teams.get(name=team)} if team else {"owner": self.team[owner]}
        return values | who | {"due_date": self.date(due)}

    def _review(
        self, findings: Table, on: int = 0, minutes: str = "", raised: Sequence[Table] = ()
    ) -> None:
        """Held on the day, if it has minutes; otherwise convened for the day `on`."""
        sma, members = self.team["sma"], [self.team[name] for name in _BOARD]
        meeting = problems.convene(
            sma,
            self.project,
            members,
            [self.report(label) for label in findings],
            kind=MeetingKind.FAILURE_REVIEW,
            date=timezone.localdate() if minutes else self.date(on),
        )
        if not minutes:
            return
        for review, finding in zip(meeting.reviewed, findings.values(), strict=True):
            meeting = problems.record_finding(sma, review, meeting.version, finding)
        for each in raised:
            report = self.report(each.pop("report")) if "report" in each else None
            done = each.pop("done", False)
            action = actions.raise_action(sma, meeting, report, **self._action(**each))
            if done:
                seen, today = action.subject.version, timezone.localdate()
                actions.complete_any_action(action.owner, action, seen, done_date=today)
        meeting.refresh_from_db()
        meeting = problems.edit_meeting(sma, meeting, meeting.version, minutes=minutes)
        problems.sign_minutes(sma, meeting, meeting.version, Proof(sma.pk))

    def _add_action(self, report: str, **values: Any) -> None:
        problem = self.report(report)
        actions.add_action(
            self.team["engineer"], problem, problem.version, **self._action(**values)
        )

    def _reschedule(self, report: str, due: int, reason: str) -> None:
        problem, manager = self.report(report), self.team["project_manager"]
        action = problem.rows("actions")[-1]
        actions.reschedule_action(manager, action, problem.version, reason, due_date=self.date(due))

    def _check(self, report: str, held: str = "", **plan: Any) -> None:
        if held:
            make_check(self.team, self.report(report), "held", held, **plan)
        else:
            plan_check(self.team["engineer"], self.report(report), **plan)

    def _add_addendum(self, report: str, name: str, caption: str, text: str) -> None:
        problem, file = self.report(report), ContentFile(text.encode(), name)
        attach(self.team["engineer2"], problem, problem.version, file, caption, addendum=True)

    def _write_lesson(self, report: str, audience: str = "", **texts: str) -> None:
        problem, sma = self.report(report), self.team["sma"]
        codes = [problem.final_code] if problem.final_code else []
        lesson = write_lesson(self.team["engineer"], problem, [problem.item], codes, **texts)
        if audience:
            publish_lesson(sma, lesson, lesson.version, Proof(sma.pk), audience)
