"""The invented landers: two vehicles, what they are built of, and why only one is ready."""

import datetime
from typing import Any

from django.core.files.base import ContentFile
from django.utils import timezone

from growth import services as growth
from growth.demo.clock import Story, play
from growth.demo.files import DATA, Table, read_toml
from growth.demo.report_workflow import Case, current_version
from growth.demo.team import Team, create_project
from growth.design.life.services import add_limit
from growth.models import Outcome
from growth.packages.services import request_package
from growth.selectors import find_test_type
from growth.status.services import add_milestone
from praca.alerts import services as alerts
from praca.alerts.models import Alert
from praca.alerts.models import Outcome as Response
from praca.alerts.standing import standing_of
from praca.articles import services as articles
from praca.articles.choices import LineDisposition
from praca.articles.models import ArticleLine
from praca.attachments.services import attach
from praca.hardware import services as hardware
from praca.journal.signing import Proof
from praca.problems import services as problems
from praca.problems.choices import LinkKind, ReportKind
from praca.problems.models import Problem
from praca.problems.sections import FILING_FIELDS
from praca.projects import services as projects


def load_vehicles(team: Team) -> None:
    Vehicles(team).load()


class Vehicles:
    def __init__(self, team: Team) -> None:
        self.team, self.plan = team, read_toml("vehicles.toml")
        self.engineer, self.sma = team["engineer"], team["sma"]
        self.day_zero = timezone.localdate() - datetime.timedelta(days=self.plan["today"])
        self.items: Table = {}
        self.units: Table = {}
        self.lots: Table = {}

    def load(self) -> None:
        plan = self.plan
        stories = [
            self._set_up(),
            *(self._install(**each) for each in plan["installations"]),
            *(self._log_run(**each) for each in plan["runs"]),
            self._close_report(plan["seal"]),
            self._swap_pump(**plan["seal"]["swap"]),
            self._split_lot(plan["brackets"]),
            self._answer_alert(**plan["alert"]),
            self._leave_open(plan["pin"]),
        ]
        play(stories, self.day_zero)
        self._link_to_other_project(**plan["link"])
        request_package(self.engineer, self.units[plan["package"]])

    def _link_to_other_project(self, title: str, reason: str) -> None:
        other = Problem.objects.get(title=title)
        problems.link(self.sma, self.seal_report, LinkKind.RELATED, other, reason)

    def _linked(self, values: Table) -> Table:
        """With records in place of the keys, serial numbers and codes that name them."""
        known = {"item": self.items, "unit": self.units, "parent": self.units, "lot": self.lots}
        return values | {name: known[name][values[name]] for name in known.keys() & values}

    def _set_up(self) -> Story:
        yield 0
        plan, engineer = self.plan, self.engineer
        project = self.project = create_project(self.team, **plan["project"])
        self.items[project.key] = project.root_item
        for item in plan["items"]:
            values = item | {"parent": self.items.get(item.get("parent"))}
            self.items[item["key"]] = projects.create_item(engineer, project, **values)
        for lot in plan["lots"]:
            self.lots[lot["code"]] = hardware.add_lot(engineer, project, **self._linked(lot))
        for unit in map(self._linked, plan["units"]):
            self.units[unit["serial"]] = projects.create_unit(engineer, project, **unit)
        for limit in plan["limits"]:
            add_limit(self.sma, project, **self._linked(limit))
        for milestone in map(self._linked, plan["milestones"]):
            date = self.day_zero + datetime.timedelta(days=milestone.pop("day"))
            add_milestone(self.team["project_manager"], project, date=date, **milestone)
        self.campaign = growth.create_campaign(engineer, project, **plan["campaign"])
        growth.add_test_type(engineer, self.campaign, **plan["test_type"])
        self.campaign.refresh_from_db()
        growth.approve_inputs(self.sma, self.campaign, self.campaign.version, Proof(self.sma.pk))

    def _install(self, day: int, **values: Any) -> Story:
        yield day
        today = timezone.localdate()
        hardware.install(self.engineer, self.project, date=today, **self._linked(values))

    def _log_run(self, day: int, test_type: str, **values: Any) -> Story:
        yield day
        values |= {"test_type": find_test_type(self.campaign, test_type), "outcome": Outcome.PASS}
        tester, today = self.team["engineer2"], timezone.localdate()
        growth.log_run(tester, self.campaign, date=today, **self._linked(values))

    def _file(self, table: Table) -> Problem:
        values = self._linked({name: table[name] for name in FILING_FIELDS if name in table})
        values |= {"domain": "hardware", "date_identified": timezone.localdate()}
        return problems.file_problem(self.team["engineer2"], self.project, **values)

    def _leave_open(self, table: Table) -> Story:
        yield table["day"]
        self._file(table)

    def _close_report(self, table: Table) -> Story:
        yield table["day"]
        problem = self.seal_report = self._file(table)
        name, caption = table["photo"]["file"], table["photo"]["caption"]
        photo = ContentFile((DATA / name).read_bytes(), name)
        attach(self.team["engineer2"], problem, problem.version, photo, caption)
        case = Case(self.team, problem, table, self.day_zero)
        yield from case.story(table["day"], self.plan["today"])

    def _swap_pump(self, day: int, old: str, new: str, reason: str) -> Story:
        yield day
        row = self.project.installations.get(unit=self.units[old])
        removal: Table = {"date": timezone.localdate(), "reason": reason}
        removal["problem"] = self.seal_report
        hardware.replace(self.engineer, row, None, part={"unit": self.units[new]}, **removal)

    def _split_lot(self, table: Table) -> Story:
        yield table["day"]
        problem, inspector = self._file(table), self.team["sma2"]
        whole = articles.add_own_article(self.team["engineer2"], problem)
        yield table["day"] + 1
        quantities = [table[name]["quantity"] for name in ("cleared", "rework", "scrap")]
        good, *bad = articles.split(
            self.engineer, problem, current_version(problem), whole, quantities
        )
        proof, statement = Proof(inspector.pk), table["cleared"]["statement"]
        articles.clear(inspector, problem, current_version(problem), [good], proof, statement)
        dispositions = dict(zip((LineDisposition.REWORK, LineDisposition.SCRAP), bad, strict=True))
        for disposition, line in dispositions.items():
            self._disposition(problem, line, disposition, table[disposition]["statement"])
        yield table["day"] + 5
        for disposition, line in dispositions.items():
            done = table[disposition]
            work = {"work": done["work"], "worked_by": self.team["reporter"], **done["costs"]}
            articles.record_work(self.engineer, problem, current_version(problem), [line], **work)
            if statement := done.get("reinspection"):
                articles.reinspect(
                    inspector, problem, current_version(problem), [line], proof, statement
                )

    def _disposition(self, problem: Problem, line: ArticleLine, choice: str, why: str) -> None:
        decision = articles.propose(
            self.engineer, problem, current_version(problem), [line], choice, why
        )
        for signer in (self.engineer, self.sma):
            decision.refresh_from_db()
            articles.sign(signer, decision, decision.version, Proof(signer.pk))

    def _answer_alert(self, day: int, rationale: str, held: str, **values: Any) -> Story:
        yield day
        entered, _ = alerts.send_alert(self.engineer, self.project, **values)
        yield day + 1
        alert = Alert.objects.get(pk=entered.pk)
        problem = alerts.respond(
            self.sma,
            alert,
            alert.version,
            Proof(self.sma.pk),
            outcome=Response.IMPACT,
            fingerprint=standing_of(alert).fingerprint,
            rationale=rationale,
            hold=True,
        ).problem
        assert problem
        articles.add_lines(self.sma, problem, [{"unit": self.units[held], "hold": True}])
        # Until it is called a nonconformance, it blocks every vehicle that has such a bearing.
        problems.edit(
            self.engineer, problem, current_version(problem), kind=ReportKind.NONCONFORMANCE
        )
