import json

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404
from django.utils import timezone

from praca.codes.services import set_retired
from praca.common.errors import Forbidden, Refused, Stale
from praca.discrepancies import services
from praca.discrepancies.selectors import waiting_for
from praca.journal.models import Entry
from praca.projects import services as projects
from praca.projects.models import StandIn
from praca.projects.roles import Role
from tests.world import code, day, fresh, proof, version


def actions(entry):
    return [each.action for each in Entry.objects.about(entry).order_by("sequence")]


def test_numbers_have_no_gaps_and_leave_those_of_reports_alone(world, log):
    first = services.log(world.admin, world.project, description="A burr.")
    with pytest.raises(ValidationError):
        log.new(description=" ")
    assert [first.number, world.file().number, log.new().number] == [
        "LV-D0001",
        "LV-0001",
        "LV-D0002",
    ]
    assert (first.item, first.date_identified) == (world.project.root_item, timezone.localdate())


def test_an_engineer_and_sma_close_it(world, log):
    entry = log.sign(log.decided(), world.sma)
    assert entry.state == "open"
    # A fellow signer's signature does not outdate the version that was read.
    entry = services.sign(world.engineer, entry, 1, proof(world.engineer))
    assert (entry.state, entry.closed_on) == ("closed", timezone.localdate())
    assert actions(entry) == ["discrepancy.logged", *["signature.given"] * 2, "discrepancy.closed"]
    for signature in entry.signatures:
        assert "form, fit or function" in signature.meaning
        assert json.loads(signature.content)["rationale"] == "It is cosmetic."


CONTRIBUTORS = "engineer sma assurance_manager project_manager admin"
WHO_SUCCEEDS = {
    "new": {"edit": "engineer", "void": "sma", "raise": CONTRIBUTORS},
    "decided": {"edit": "engineer", "sign": "engineer sma", "void": "sma", "raise": CONTRIBUTORS},
    "signed": {"sign": "sma", "send_back": "engineer sma", "void": "sma", "raise": CONTRIBUTORS},
    "closed": {"send_back": "sma", "raise": CONTRIBUTORS},
    "void": {"send_back": "sma"},
    "raised": {},
}


@pytest.mark.parametrize("stage", WHO_SUCCEEDS)
def test_each_role_tries_each_step(world, log, stage):
    entry, world.reporter = log.at(stage), world.member("reporter", "reporter")
    for verb in ("edit", "sign", "send_back", "void", "raise"):
        succeeded = []
        for role in Role.values:
            with transaction.atomic():
                try:
                    log.take(verb, entry, getattr(world, role))
                    succeeded.append(role)
                except (Forbidden, Refused):
                    pass
                transaction.set_rollback(True)
        assert succeeded == WHO_SUCCEEDS[stage].get(verb, "").split(), verb
        with pytest.raises(Http404):
            log.take(verb, entry, world.outsider)


def test_whoever_logged_it_can_edit_it(world, log):
    assert log.take("edit", log.new(world.admin), world.admin).lot == "L-9"


def test_one_person_cannot_fill_both_slots(world, log):
    both, entry = world.member("both", "engineer", "sma"), log.decided()
    with pytest.raises(ValidationError, match="which you sign as"):
        log.sign(entry, both)
    log.sign(entry, both, "engineer")
    with pytest.raises(Refused, match="One person fills one slot"):
        log.sign(entry, both, "sma")


def test_nobody_who_ever_wrote_the_disposition_signs_for_sma(world, log):
    proposed, edited, only_found = log.decided(world.sma), log.new(world.sma), log.new(world.sma)
    services.edit(world.sma, edited, 1, rationale="Harmless.")
    for entry in (proposed, edited, only_found):
        rewritten = {"disposition": "rework", "rationale": "Touch it up."}
        services.edit(world.engineer, entry, version(entry), **rewritten)
    for entry in (proposed, edited):
        for verb in ("sign", "void"):
            with pytest.raises(Forbidden, match="You wrote the disposition"):
                log.take(verb, entry, world.sma)
    assert log.sign(only_found, world.sma).signatures.count() == 1


def test_a_stand_in_signs_only_where_the_absent_person_could(world, log):
    today, deputy = timezone.localdate(), world.project_manager
    dates = {"first_day": today, "last_day": today}
    StandIn.objects.create(
        project=world.project, absent=world.sma, deputy=deputy, role="sma", **dates
    )
    entry = log.sign(log.at("signed"), deputy)
    assert (entry.state, entry.signatures.last().stands_in_for) == ("closed", world.sma)
    with pytest.raises(Refused, match="could not sign here"):
        log.sign(log.decided(world.sma), deputy)


def test_nothing_is_signed_unseen_or_on_another_persons_password(world, log):
    entry = log.take("edit", log.decided(), world.engineer)
    with pytest.raises(Stale):
        services.sign(world.sma, entry, 1, proof(world.sma))
    with pytest.raises(ValidationError, match="password"):
        services.sign(world.sma, entry, entry.version, proof(world.engineer))
    assert not entry.signatures.exists()


@pytest.mark.parametrize("stage", ["signed", "closed", "void"])
def test_sending_back_supersedes_and_unlocks(world, log, stage):
    entry = log.at(stage)
    seen, given = entry.version, entry.signatures.count()
    with pytest.raises(ValidationError, match="reason"):
        services.send_back(world.sma, entry, seen, " ")
    entry = log.take("send_back", entry, world.sma)
    assert (entry.state, entry.closed_on) == ("open", None)
    assert (entry.signatures.count(), entry.signatures.standing().count()) == (given, 0)
    assert Entry.objects.about(entry).first().reason == "Look again."
    with pytest.raises(Stale):
        services.sign(world.sma, entry, seen, proof(world.sma))
    assert log.take("edit", entry, world.engineer).lot == "L-9"


def test_voiding_is_signed_with_its_reason(world, log):
    entry = log.take("void", log.at("signed"), world.sma)
    signature = entry.signatures.standing().get()
    assert (signature.step, json.loads(signature.content)["reason"]) == ("void", "Logged twice.")
    assert (entry.state, actions(entry)[-1]) == ("void", "discrepancy.voided")


def test_raising_a_closed_entry_carries_it_over_and_links_both_ways(world, log):
    valve = projects.create_item(world.engineer, world.project, key="V", name="Valve")
    unit = projects.create_unit(world.engineer, world.project, valve, serial="SN-2")
    entry = log.at("closed", unit=unit, part_number="MS21042-3", lot="L-4", supplier="Acme")
    entry = log.take("raise", entry, world.sma)
    report = fresh(entry.problem)
    assert (report.number, report.state, report.raised_from) == ("LV-0001", "analysis", entry)
    assert (report.title, report.description) == ("Paint is scuffed.", entry.description)
    assert (report.item, report.unit, report.date_identified) == (valve, unit, day(1))
    part = report.parts.values_list("name", "part_number", "serial", "lot", "supplier").get()
    assert part == ("Valve", "MS21042-3", "SN-2", "L-4", "Acme")
    assert (entry.state, actions(entry)[-1]) == ("raised", "discrepancy.raised")
    assert not entry.signatures.standing().exists()
    # Raising it does not cost S&MA their independence on the report.
    assert world.advance(report, "closed").state == "closed"


def test_a_refused_raising_leaves_no_report(world, log):
    entry = log.at("closed")
    with pytest.raises(ValidationError, match="title"):
        services.raise_to_report(world.sma, entry, entry.version, "A crack.", title="x" * 201)
    assert (fresh(entry).state, world.project.problems.count()) == ("closed", 0)


def test_bad_values_are_named_on_logging_and_editing(world, log):
    other = projects.create_project(world.root, "OTHER", name="Other")
    set_retired(world.sma, world.project, code(881), True)
    entry = log.new()
    for name, value in [
        ("disposition", "repair"),
        ("item", other.root_item),
        ("defect_code", code(881)),
        ("defect_code", code(750)),
        ("date_identified", day(100_000)),
        ("description", "x" * 50_001),
        ("state", "closed"),
        ("authors", []),
    ]:
        with pytest.raises(ValidationError) as logging:
            log.new(**{name: value})
        with pytest.raises(ValidationError) as editing:
            services.edit(world.engineer, entry, 1, **{name: value})
        assert list(logging.value.message_dict) == list(editing.value.message_dict) == [name]


def test_a_signed_entry_fixes_its_units_serial_number(world, log):
    unit = projects.create_unit(world.engineer, world.project, serial="SN-1")
    entry = log.decided(unit=unit)
    projects.edit_unit(world.engineer, unit, version(unit), serial="SN-2")
    log.sign(entry, world.engineer)
    with pytest.raises(ValidationError, match="LV-D0001 names this unit"):
        projects.edit_unit(world.engineer, unit, version(unit), serial="SN-3")


def test_the_queues_hold_what_each_person_can_do(world, log):
    new, decided, signed, *_ = (log.at(stage) for stage in WHO_SUCCEEDS)
    by_sma = log.decided(world.sma)
    assert vars(waiting_for(world.engineer)) == {"to_sign": [decided, by_sma], "to_decide": [new]}
    assert vars(waiting_for(world.sma)) == {"to_sign": [decided, signed], "to_decide": []}
    assert not any(waiting_for(user) for user in (world.viewer, world.root, world.outsider))
