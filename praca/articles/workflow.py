"""The steps that take some of a report's lines. Services, pages and the API all read this table."""

from dataclasses import dataclass

from django.db.models import Q

from praca.articles.choices import (
    NOT_FOR_USE,
    REINSPECTED,
    DecisionKind,
    LineDisposition,
    LineState,
)
from praca.common.errors import Refused
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem
from praca.problems.workflow import ENGINEERS, SUBMITTED
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, REPORTERS, SIGNERS, Roles

MOST_AT_ONCE = 5_000

_NOT_VOID = (*OPEN_STATES, ReportState.CLOSED)
_SUSPECT = Q(state=LineState.SUSPECT)
_SCRAP = Q(disposition=LineDisposition.SCRAP)
UNDECIDED = _SUSPECT & Q(decision=None)
TO_WORK = Q(state=LineState.DISPOSITIONED, work="")
TO_REINSPECT = Q(state=LineState.DISPOSITIONED, disposition__in=REINSPECTED) & ~Q(work="")


@dataclass(frozen=True)
class Step:
    name: str
    label: str
    roles: Roles
    states: tuple[ReportState, ...]  # Of the report.
    fits: Q
    takes: str  # `fits`, in words.
    signs: DecisionKind | None = None

    @property
    def slug(self) -> str:
        return self.name.replace("_", "-")

    def require(self, problem: Problem, roles: Roles) -> None:
        require_role(roles, self.roles)
        if problem.state not in self.states:
            raise Refused(f"“{self.label}” is not possible while {problem} is {problem.state}.")


_UNDECIDED_LINES = "suspect lines with no disposition proposed"
_STEPS = (
    Step(
        "clear",
        "Clear as good",
        SIGNERS,
        _NOT_VOID,
        UNDECIDED,
        _UNDECIDED_LINES,
        DecisionKind.CLEARANCE,
    ),
    Step("propose", "Disposition", ENGINEERS, _NOT_VOID, UNDECIDED, _UNDECIDED_LINES),
    Step(
        "record_work",
        "Record the work",
        REPORTERS,
        _NOT_VOID,
        TO_WORK,
        "lines whose disposition is signed and not yet carried out",
    ),
    Step(
        "reinspect",
        "Reinspect",
        SIGNERS,
        _NOT_VOID,
        TO_REINSPECT,
        "lines whose rework or repair is recorded",
        DecisionKind.REINSPECTION,
    ),
    Step("hold", "Put on hold", REPORTERS, _NOT_VOID, Q(hold=False), "lines that are not on hold"),
    Step(
        "lift_hold",
        "Lift the hold",
        ASSURANCE,
        SUBMITTED,
        Q(hold=True),
        "lines that are on hold",
        DecisionKind.HOLD_LIFTED,
    ),
    Step(
        "release",
        "Release for installation",
        ASSURANCE,
        SUBMITTED,
        Q(hold=True) | Q(disposition__in=NOT_FOR_USE),
        "lines that are on hold, scrapped or returned",
        DecisionKind.RELEASE,
    ),
    Step(
        "split",
        "Split",
        CONTRIBUTORS,
        SUBMITTED,
        Q(quantity__gt=1) & (UNDECIDED | ~_SUSPECT),
        "a line of more than one article, with no disposition waiting for signatures",
    ),
    Step(
        "set_costs",
        "Enter costs",
        CONTRIBUTORS,
        _NOT_VOID,
        ~Q(disposition=""),
        "lines with a signed disposition",
    ),
    Step(
        "take_back",
        "Make suspect again",
        SIGNERS,
        OPEN_STATES,
        ~_SUSPECT & ~_SCRAP,
        "cleared or dispositioned lines. Only S&MA takes back a scrap",
    ),
    Step(
        "undo_scrap",
        "Take back the scrap",
        ASSURANCE,
        (*OPEN_STATES, ReportState.VOID),
        _SCRAP,
        "scrapped lines",
        DecisionKind.SCRAP_UNDONE,
    ),
    Step(
        "strike_out",
        "Strike out",
        CONTRIBUTORS,
        _NOT_VOID,
        UNDECIDED & Q(hold=False),
        "suspect lines that are not on hold and have no disposition proposed",
    ),
)
STEPS = {step.name: step for step in _STEPS}

# What a report's history calls each change to its lines. Whoever takes a step must have seen them.
CHANGES = tuple(
    f"articles.{what}"
    for what in (
        "added",
        "cleared",
        "proposed",
        "proposal_withdrawn",
        "dispositioned",
        "worked_on",
        "reinspected",
        "held",
        "hold_lifted",
        "released",
        "split",
        "costed",
        "taken_back",
        "struck_out",
    )
)
