"""Take one submitted report through the workflow, as its table in a data file tells it.

A table holds the report's own fields under their own names, and these besides:

    state     where the report ends up
    signed    who has signed in that state, if it is review or approval
    sma       the account that signs for S&MA, if not `sma`
    actions, parts, damage_effects    its rows; an action has the days `due` and, if so, `done`
    causes    its cause tree, as investigation.py describes
    waiver    its terms, with the day on which it `expires`; `board` is described in board.py
    verified  section F, with its `day`
    events    what happens on the way: `by` whom, `at` which state, and what they `do`
"""

import datetime
import random
from collections.abc import Sequence
from typing import Any

from growth.demo.board import Board
from growth.demo.clock import Story
from growth.demo.files import Table
from growth.demo.investigation import build_tree, make_check
from growth.demo.team import Team
from growth.models import Run
from praca.accounts.models import User
from praca.codes.models import DefectCode
from praca.journal.signing import Proof
from praca.problems import services as problems
from praca.problems.choices import Disposition, ReportState
from praca.problems.models import CorrectiveAction, Problem, Waiver
from praca.problems.sections import ENGINEER_FIELDS, ROWS
from praca.problems.workflow import SIGNING_IN
from praca.projects.roles import Role


def current_version(problem: Problem) -> int:
    problem.refresh_from_db()
    return problem.version


class Case:
    def __init__(self, team: Team, problem: Problem, table: Table, day_zero: datetime.date) -> None:
        self.team, self.problem, self.table, self.day_zero = team, problem, table, day_zero
        self.engineer, self.sma = team["engineer"], team[table.get("sma", "sma")]
        self._board, self._pace = Board(team), random.Random(problem.number)
        self.confirming_run: Run | None = None
        self._actions: list[tuple[CorrectiveAction, Table]] = []

    def work(self) -> None:
        """All at once."""
        for _ in self.story(0, 0):
            pass

    def story(self, found: int, today: int) -> Story:
        self._day, self._today = found, today
        yield self._after_up_to(4)
        self._analyse()
        for event in self.table.get("events", []):
            yield from self._advance(event["at"], event.get("signed", ()))
            self._apply_event(event)
        yield from self._advance(self.table["state"], self.table.get("signed", ()))

    def _after_up_to(self, days: int) -> int:
        """Each step takes a while, but none may hold up the verification."""
        verified = self.table.get("verified", {}).get("day", self._today)
        last = self._today if self.problem.state == ReportState.APPROVAL else verified
        return self._until(min(self._day + self._pace.randint(1, days), last))

    def _until(self, day: int) -> int:
        self._day = max(self._day, day)
        return self._day

    def _date(self, day: int) -> datetime.date:
        return self.day_zero + datetime.timedelta(days=day)

    def _version(self) -> int:
        return current_version(self.problem)

    def _edit(self, table: Table) -> None:
        names = (*ENGINEER_FIELDS, "extra_fields", "markdown")
        values = {name: table[name] for name in names if name in table}
        codes = DefectCode.objects.of(self.problem.project)
        for name in values.keys() & {"initial_code", "final_code"}:
            values[name] = codes.get(code=values[name])
        if values:
            problems.edit(self.engineer, self.problem, self._version(), **values)

    def _analyse(self) -> None:
        self._edit(self.table)
        for relation in ("parts", "damage_effects"):
            for values in self.table.get(relation, []):
                self._add_row(relation, values)
        self._plan(self.table.get("actions", []))
        build_tree(self.team, Problem.objects.get(pk=self.problem.pk), self.table.get("causes", ()))
        if self.table.get("disposition") == Disposition.WAIVER:
            self._request_waiver(dict(self.table.get("waiver", {})))

    def _request_waiver(self, terms: Table) -> None:
        self.problem.refresh_from_db()
        problem = self.problem
        usual = {"requirement": problem.specified, "rationale": problem.disposition_rationale}
        if "expires" in terms:
            terms["expires_on"] = self._date(terms.pop("expires"))
        units = [problem.unit] if problem.unit else []
        usual["other_articles"] = "" if units else problem.item.name
        problems.request_waiver(self.engineer, problem, units, **usual | terms)

    def _add_row(self, relation: str, values: Table) -> Any:
        model = ROWS[relation]
        return problems.add_row(self.engineer, self.problem, self._version(), model, **values)

    def _plan(self, actions: list[Table]) -> None:
        for action in actions:
            values = {name: action[name] for name in CorrectiveAction.FIELDS if name in action}
            values["owner"] = self.team[action.get("owner", "engineer")]
            values["due_date"] = self._date(action["due"])
            self._actions.append((self._add_row("actions", values), action))

    def _advance(self, state: str, signed: Sequence[str]) -> Story:
        self.problem.refresh_from_db()
        while self.problem.state != state:
            if self.problem.state == ReportState.ACTION:
                yield self._until(self.table["verified"]["day"])
            else:
                yield self._after_up_to(10 if self.problem.state == ReportState.ANALYSIS else 5)
            self.problem.refresh_from_db()
            if self.problem.state == ReportState.ANALYSIS:
                problems.send_to_review(self.engineer, self.problem, self._version())
            elif self.problem.awaits_board:
                self._board.approve(self.problem, self.sma, self.table.get("board", {}))
            elif self.problem.state == ReportState.ACTION:
                self._settle_waiver()
                self._verify()
            elif self.problem.state in SIGNING_IN:
                self._sign(self.problem.signers)
            else:
                raise ValueError(f"{self.problem} is {self.problem.state}: it cannot reach {state}")
            self.problem.refresh_from_db()
            if self.problem.state == ReportState.ACTION:
                yield from self._complete_actions()
        self._sign(signed)

    def _sign(self, roles: Sequence[str]) -> None:
        for role in roles:
            user = self.sma if role == Role.SMA else self.team[role]
            problems.sign(user, self.problem, self._version(), Proof(user.pk))

    def _complete_actions(self) -> Story:
        for row, action in self._actions:
            if "done" in action:
                yield self._until(action["done"])
                done = self._date(action["done"])
                problems.complete_action(row.owner, row, self._version(), done_date=done)

    def _settle_waiver(self) -> None:
        for waiver in self.problem.waivers.filter(state=Waiver.State.PENDING):
            for role in waiver.signers:
                user = self.sma if role == Role.SMA else self.team[role]
                problems.sign_waiver(user, waiver, waiver.version, Proof(user.pk))

    def _verify(self) -> None:
        values = {
            "effectiveness": self.problem.claimed_effectiveness,
            "diagnosis": self.problem.claimed_diagnosis,
            "confirming_run": self.confirming_run,
            **self.table["verified"],
        }
        values["date"] = self._date(values.pop("day"))
        problems.verify(self.sma, self.problem, self._version(), Proof(self.sma.pk), **values)

    def _apply_event(self, event: Table) -> None:
        user: User = self.team[event["by"]]
        problem, text, version = self.problem, event["text"], self._version()
        match event["do"]:
            case "comment":
                problems.add_comment(user, problem, text)
            case "reject":
                problems.reject(user, problem, version, ReportState.ANALYSIS, text)
            case "fail_check":
                make_check(self.team, problem, "not_held", text, **event["check"])
            case "void":
                problems.void(user, problem, version, Proof(user.pk), text)
            case "rule_not_relevant":
                problems.rule_not_relevant(user, problem, version, Proof(user.pk), text)
            case other:
                raise ValueError(f"{problem} has an unknown event: {other}")
        # A report that is sent back comes forward again with more in it.
        self._edit(event)
        self._plan(event.get("actions", []))
