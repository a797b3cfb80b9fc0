"""A report's records, set out in the eight disciplines of the 8D method."""

import re
from collections.abc import Iterator

from django.http import HttpResponse

from praca.accounts.models import User
from praca.actions.printing import action_table
from praca.causes.printing import cause_blocks
from praca.common.database import consistent_reads
from praca.effectiveness.printing import check_blocks
from praca.lessons.printing import lesson_blocks
from praca.meetings.selectors import reviews_of
from praca.printing import pdf, report
from praca.printing.articles import article_blocks
from praca.printing.blocks import Block, Pair, heading, note, table
from praca.printing.markdown import summary
from praca.problems.cause_tree import CauseTree
from praca.problems.choices import ActionType
from praca.problems.models import Problem
from praca.problems.sections import FIELDS
from praca.problems.selectors import other_actions_of, problem_for, read_in_full
from praca.projects.models import Project
from praca.suppliers.printing import request_blocks

_PLACES = {"C": "D4", "G": "D8"}  # Of the sections to which a report's warnings point.
_CONTAINMENT = ("containment", *FIELDS["D"])
_DESCRIPTION = [name for name in (*FIELDS["A"][1:], *FIELDS["B"]) if name not in _CONTAINMENT]


def printed_8d(user: User, project: Project, number: str) -> HttpResponse:
    with consistent_reads():
        problem = problem_for(user, project, number)
        read_in_full(problem)
        disciplines = _Disciplines(problem)
        data = report.headings(problem)
        marks = [re.sub(r"Section ([CG])", lambda at: _PLACES[at[1]], m) for m in data["marks"]]
        sections = pdf.sections(disciplines.sections())
        data |= {"noun": "8D report", "marks": marks, "sections": sections}
    document = pdf.render(pdf.TEMPLATES / "report.typ", data, disciplines.images)
    return pdf.response(document, f"{problem.number}-8D.pdf")


class _Disciplines:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.others = problem, other_actions_of(problem)
        self.images: dict[str, bytes] = {}

    def sections(self) -> dict[str, list[Block]]:
        problem, plan = self.problem, self.problem.plan
        files = list(report.attachment_blocks(problem, self.images))  # The texts may show photos.
        steps = {
            "D1  Team": [table({"Who": 1, "Part": 2}, self._team())],
            "D2  The problem": self._filled(*_DESCRIPTION),
            "D3  Containment": [
                *self._filled(*_CONTAINMENT),
                *self._actions(ActionType.CONTAINMENT),
                *article_blocks(problem),
            ],
            "D4  Root causes": [*self._filled(*FIELDS["C"]), *cause_blocks(problem)],
            "D5  Corrective actions chosen": [
                *self._filled(*FIELDS["E"]),
                *action_table(plan.rows("actions")),
            ],
            "D6  Implementation and validation": [
                *report.verification_blocks(problem, self.images),
                *check_blocks(plan),
            ],
            "D7  Preventing recurrence": [
                *self._actions(ActionType.PREVENTIVE, ActionType.FOLLOW_UP),
                *lesson_blocks(problem),
            ],
            "D8  Closure": [*report.signature_blocks(problem), *self._dissent()],
        }
        blank = [note("Nothing is recorded.")]
        # A supplier's steps stand apart, so that nobody takes its words for the team's.
        after = {"Supplier requests": list(request_blocks(problem)), "Attachments": files}
        return {title: found or blank for title, found in steps.items()} | after

    def _filled(self, *names: str) -> list[Block]:
        return summary(self.problem, names, self.images)

    def _actions(self, *types: ActionType) -> Iterator[Block]:
        return action_table([each for each in self.others if each.type in types])

    def _dissent(self) -> list[Block]:
        dissented = self.problem.dissents.all()
        return [heading("Dissent"), *report.dissent_blocks(self.problem)] if dissented else []

    def _team(self) -> list[Pair]:
        problem = self.problem
        actions = (*problem.plan.rows("actions"), *self.others)
        parts = {
            "Reported it": [problem.initiator],
            "Assignee": [problem.assignee],
            "Analyst": [problem.analyst],
            "Looks into a cause": [each.node.owner for each in CauseTree(problem).walk()],
            "Owns an action": [who for each in actions for who in (each.owner, each.team)],
            "Failure review board": [m for r in reviews_of(problem) for m in r.meeting.members],
            "Verified the fix": [problem.verification and problem.verification.verified_by],
        }
        people = dict.fromkeys(who for named in parts.values() for who in named if who)
        return [
            (str(who), "; ".join(part for part, named in parts.items() if who in named))
            for who in people
        ]
