"""The demo's guests: a supplier and a customer, each with a report of the invented programme."""

from growth.demo.team import Team
from praca.accounts.services import create_user
from praca.guests.comments import comment_as_guest, write_to_guests
from praca.guests.services import share_report
from praca.projects.models import Project
from praca.projects.roles import GuestRole
from praca.projects.services import set_roles

GUESTS = {"supplier": "Valve supplier", "customer": "Customer’s product assurance"}


def create_guests(team: Team, project: Project, password: str) -> Team:
    guests = {
        name: create_user(None, name, password, full_name=full_name)
        for name, full_name in GUESTS.items()
    }
    for guest in guests.values():
        set_roles(team["admin"], project, guest, [GuestRole.GUEST])
    return guests


def share_reports(team: Team, project: Project, guests: Team) -> None:
    sma, supplier, customer = team["sma"], guests["supplier"], guests["customer"]
    valve = project.problems.get(title="Spare relief valve cracks below its band")
    share_report(sma, valve, supplier)
    write_to_guests(sma, valve, "Were the springs of valves 003 and 004 preset?", [supplier])
    comment_as_guest(supplier, valve, "Both came from an earlier batch, which was preset.")
    shock = project.problems.get(title="Release shock above the payload limit at 2.5 kHz")
    share_report(sma, shock, customer, "ABCDG")
    write_to_guests(sma, shock, "The waiver covers flights 1 to 3 only.", [customer])
