"""The demo's suppliers: an answer on paper that is accepted, and one for the guest to write."""

import datetime

from django.utils import timezone

from growth.demo.team import Team
from praca.accounts.models import User
from praca.journal.signing import Proof
from praca.projects.models import Project
from praca.suppliers.services.answers import Send, write_answer
from praca.suppliers.services.requests import accept, raise_request
from praca.suppliers.services.suppliers import add_supplier

_BRACKET_8D = {
    "team": "Quality manager, shop foreman and CNC programmer.",
    "description": "Twelve of the 50 brackets of lot K-114 have undersize bolt holes.",
    "containment": "Stock and work in progress were gauged. No other lot is affected.",
    "root_cause": "The reamer wore out during the lot, and only the first part was gauged.",
    "corrective_action": "The reamer is changed every 25 parts, and the last part is gauged too.",
    "validation": "All 60 brackets of a trial lot pass the plug gauge.",
    "prevention": "Every reamed hole in the shop now has a tool life in its programme.",
}


def _after(day: datetime.date, days: int) -> datetime.date:
    return day + datetime.timedelta(days=days)


def ask_valve_supplier(team: Team, project: Project, guest: User) -> None:
    """For the invented programme, once the relief valve's report is shared with the guest."""
    sma, today = team["sma"], timezone.localdate()
    valves = add_supplier(sma, project, [guest], name="Example Valves", code="0EXV1")
    request = raise_request(
        sma,
        project.problems.get(title="Spare relief valve cracks below its band"),
        share=True,
        supplier=valves,
        asked="Find why the spring of valve 005 was not preset, and which valves are affected.",
        containment_due=_after(today, 3),
        answer_due=_after(today, 30),
    )
    held = "The nine valves in stock are held until their springs are measured."
    write_answer(guest, request, request.version, Send.CONTAINMENT, containment=held)


def ask_bracket_supplier(team: Team, project: Project) -> None:
    """For the landers. The bearings' spelling is left for the visitor to match."""
    engineer, sma, name = team["engineer"], team["sma"], "Example Machining"
    shop = add_supplier(engineer, project, spellings=[name], name=name, code="0EXM1")
    problem = project.problems.get(title="Tank brackets received with undersize bolt holes")
    request = raise_request(
        engineer,
        problem,
        supplier=shop,
        asked="Find why the holes of lot K-114 are undersize, and why inspection passed them.",
        raised_on=_after(problem.found_on, 1),
        answer_due=_after(problem.found_on, 31),
    )
    received = _after(problem.found_on, 24)
    request = write_answer(engineer, request, request.version, Send.ANSWER, received, **_BRACKET_8D)
    accept(sma, request, request.version, Proof(sma.pk))
