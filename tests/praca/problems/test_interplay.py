"""Rules that only show when two features meet."""

import datetime

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.common.errors import Forbidden, Refused, Stale
from praca.problems import services
from praca.problems.models import Waiver
from praca.projects import services as projects
from tests.praca.projects.stand_ins import name
from tests.world import browser, fresh, proof, version


def test_a_reopened_report_takes_the_flag_of_a_rule_widened_meanwhile(world):
    services.set_risk_rule(world.admin, world.project, "Narrow.", red_flag="and")
    rated = world.analyse(world.file(), process="inspection", impact=3, understanding=1)
    world.advance(rated, "closed")
    services.set_risk_rule(world.admin, world.project, "Wide.", red_flag="or")
    assert "project_manager" in world.advance(world.reject(rated, "action"), "approval").signers


def test_closure_rests_only_on_a_waiver_that_the_verification_signed(world):
    problem = world.advance(world.analyse(world.file(), disposition="waiver"), "approval")
    Waiver.objects.update(expires_on=timezone.localdate() - datetime.timedelta(days=1))
    renewal = world.approve(world.waiver(problem))
    with pytest.raises(Refused):
        world.sign(problem, world.engineer)
    world.reject(problem, "action")
    closed = world.advance(problem, "closed")
    assert renewal.number in closed.signatures.standing().filter(step="closure").first().content


def test_a_waiver_signed_again_takes_the_signers_of_the_day(world):
    problem = world.advance(world.analyse(world.file(), disposition="waiver"), "action")
    waiver = world.approve(world.waiver(problem))
    world.reject(problem)
    services.set_signing_rule(
        world.admin, world.project, "waiver", ["sma", "assurance_manager"], "New."
    )
    world.advance(problem, "action")
    assert set(fresh(waiver).signers) == {"sma", "assurance_manager"}


def test_nobody_signs_past_a_dissent_that_they_have_not_seen(world):
    problem = world.in_review()
    services.record_dissent(world.viewer, problem, "Wrong cause.")
    with pytest.raises(Stale):
        services.sign(world.sma, problem, problem.version, proof(world.sma))


def test_a_signed_decision_fixes_the_meetings_date(world):
    meeting = world.pass_board(world.in_review(disposition="repair")).agenda_item.meeting
    with pytest.raises(ValidationError, match="the date is fixed"):
        services.edit_meeting(world.sma, meeting, version(meeting), date=timezone.localdate())


def test_a_stand_in_neither_doubles_nor_overrules_the_absent_person(world):
    deputy, problem = world.member("deputy", "engineer"), world.in_review(disposition="repair")
    for each in (deputy, world.admin):
        name(world, world.sma, each)
    with pytest.raises(ValidationError, match="Seat one of the two"):
        world.convene(problem, members=[world.engineer, world.sma, world.admin])
    world.convene(problem, members=[world.engineer, world.sma, deputy])
    world.vote(problem, world.sma, "against", "Unsafe.")
    for each in (world.engineer, deputy):
        world.vote(problem, each)
    with pytest.raises(Refused, match="voted otherwise"):
        world.decide(problem, user=deputy)
    with pytest.raises(Forbidden, match="stand in for the dissenter"):
        services.answer_dissent(deputy, services.record_dissent(world.sma, problem, "No."), "Yes.")


def test_a_stand_in_who_left_does_not_come_back_with_the_role(world):
    name(world, world.sma, world.engineer)
    for roles in ([], ["engineer"]):
        projects.set_roles(world.root, world.project, world.engineer, roles)
    assert world.project.roles_of(world.engineer) == {"engineer"}


def as_shown(answer):
    form = answer.context["form"]
    values = {field.name: field.value() for field in form if field.value() is not None}
    return values | {"version": answer.context["version"]}


def edit_while(user, record, other_edit, **typed):
    """Open the form, let someone else save, and send it; then send the merged form."""
    page, url = browser(user), f"{record.get_absolute_url()}edit/"
    opened = as_shown(page.get(url))
    other_edit()
    merged = page.post(url, opened | typed)
    assert (merged.status_code, page.post(url, as_shown(merged)).status_code) == (409, 302)
    return fresh(record)


def test_two_editors_of_a_waivers_units_keep_both_edits(world):
    one, two, three = (projects.create_unit(world.engineer, world.project, serial=n) for n in "123")
    waiver = world.waiver(world.analyse(world.file(), disposition="waiver"), units=[one])

    def swap():
        services.edit_waiver(world.engineer, waiver, version(waiver), units=[two])

    assert edit_while(world.engineer, waiver, swap, units=[one.pk, three.pk]).units == [two, three]


def test_and_so_do_two_of_a_meetings_members(world):
    meeting, members = world.convene(), [world.engineer, world.sma, world.project_manager]

    def seat():
        services.edit_meeting(world.sma, meeting, version(meeting), members=members)

    edited = edit_while(world.sma, meeting, seat, place="Room 2")
    assert (edited.members, edited.place) == (members, "Room 2")
