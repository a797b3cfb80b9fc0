"""What surrounds the invented programme's reports today: dissent, links, a meeting, the log."""

import datetime
import io
from collections.abc import Callable
from typing import Any

from django.core.files.base import ContentFile
from matplotlib.figure import Figure

from growth.demo.board import Board
from growth.demo.files import Table, read_toml
from growth.demo.team import Team
from growth.status import services as status
from praca.attachments.services import attach
from praca.discrepancies import services as discrepancies
from praca.journal.signing import Proof
from praca.problems import services as problems
from praca.problems.models import Problem, Vote
from praca.projects.models import Project
from praca.projects.stand_ins import name_stand_in


class Present:
    def __init__(
        self,
        team: Team,
        project: Project,
        reports: dict[str, Problem],
        date: Callable[[int], datetime.date],
    ) -> None:
        self.team, self.project, self.reports, self.date = team, project, reports, date

    def load(self) -> None:
        plan = read_toml("present.toml")
        steps: dict[str, Callable[..., None]] = {
            "assignments": self._assign,
            "links": self._link,
            "constraints": self._constrain,
            "schedules": self._schedule,
            "dissents": self._dissent,
            "plots": self._attach_plot,
            "discrepancies": self._log_discrepancy,
        }
        for name, step in steps.items():
            for values in plan[name]:
                step(**values)
        for label, voters in plan["agenda"].items():
            self._hear(label, voters)
        self._name_stand_in(**plan["stand_in"])

    def _report(self, label: str) -> Problem:
        self.reports[label].refresh_from_db()
        return self.reports[label]

    def _assign(self, report: str, assignee: str, due: int) -> None:
        problem, values = self._report(report), {"assignee": self.team[assignee]}
        manager = self.team["project_manager"]
        problems.assign(manager, problem, problem.version, due_date=self.date(due), **values)

    def _link(self, report: str, kind: str, target: str) -> None:
        problems.link(self.team["sma"], self._report(report), kind, self._report(target))

    def _constrain(self, report: str, milestone: str) -> None:
        held = self.project.milestones.get(name=milestone)
        status.mark_constraint(self.team["sma"], self._report(report), held)

    def _schedule(self, day: int, **values: Any) -> None:
        status.add_schedule(self.team["sma"], self.project, starts_on=self.date(day), **values)

    def _dissent(self, report: str, by: str, text: str, answer: str = "") -> None:
        dissent = problems.record_dissent(self.team[by], self._report(report), text)
        if answer:
            problems.answer_dissent(self.team["assurance_manager"], dissent, answer)

    def _attach_plot(
        self, report: str, name: str, caption: str, x: str, y: str, values: list[float]
    ) -> None:
        figure, picture = Figure(figsize=(6, 3.6), layout="constrained"), io.BytesIO()
        figure.add_subplot(title=caption, xlabel=x, ylabel=y).plot(values, marker="o")
        figure.savefig(picture, format="png", dpi=150)
        problem, file = self._report(report), ContentFile(picture.getvalue(), name)
        attach(self.team["engineer2"], problem, problem.version, file, caption)

    def _log_discrepancy(self, day: int, item: str, signed: list[str], **values: Any) -> None:
        found: Table = {"date_identified": self.date(day), "item": self.project.items.get(key=item)}
        entry = discrepancies.log(self.team["engineer2"], self.project, **found, **values)
        for user in (self.team[name] for name in signed):
            entry = discrepancies.sign(user, entry, entry.version, Proof(user.pk))

    def _hear(self, report: str, voters: list[str]) -> None:
        Board(self.team).hear(self._report(report), self.team["sma"])
        for name in voters:
            problem = self._report(report)
            problems.vote(self.team[name], problem, problem.version, choice=Vote.Choice.FOR)

    def _name_stand_in(
        self, absent: str, deputy: str, role: str, first: int, last: int, reason: str
    ) -> None:
        days = {"first_day": self.date(first), "last_day": self.date(last)}
        name_stand_in(
            self.team[absent], self.project, reason, deputy=self.team[deputy], role=role, **days
        )
