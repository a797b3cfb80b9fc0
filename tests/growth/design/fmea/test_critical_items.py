import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.design.fmea import services
from growth.design.fmea.models import FailureMode
from praca.common.errors import Forbidden, Refused, Stale
from praca.projects.stand_ins import name_stand_in
from tests.growth.design.fmea.bench import accept, edit, mode
from tests.world import fresh, proof, version

KEPT = {"criticality": "1R", "retention_rationale": "Two seals."}


def test_the_list_follows_criticality_and_lowering_needs_a_reason(world):
    rows = {c: mode(world, f"Mode {c}", criticality=c) for c in ("3", "2R", "1R", "", "1")}
    assert [each.criticality for each in FailureMode.objects.critical()] == ["1", "1R", "2R"]
    for old, new in [("1", "1R"), ("2R", "3"), ("1R", "")]:
        with pytest.raises(ValidationError, match="lowered"):
            edit(world, rows[old], criticality=new, reason=" ")
    edit(world, rows["2R"], criticality="3", reason="A third path.")
    edit(world, rows[""], criticality="2")
    services.retire_mode(world.engineer, rows["1"], 1, "Designed out.")
    assert list(FailureMode.objects.critical()) == [rows["1R"], rows[""]]
    with pytest.raises(Refused, match="retired"):
        edit(world, rows["1"], cause="Wear")


def test_an_acceptance_ends_with_an_edit_a_withdrawal_or_retirement(world):
    row = mode(world, **KEPT)
    for end in (
        lambda: edit(world, row, cause="Wear"),
        lambda: services.withdraw_acceptance(world.sma, row, version(row), "It failed."),
        lambda: services.retire_mode(world.engineer, row, version(row), "Gone."),
    ):
        accept(world, row)
        assert edit(world, row, **KEPT).accepted_on  # Nothing changed.
        with pytest.raises(ValidationError):
            edit(world, row, criticality="4")
        assert row.signatures.standing().count() == 1
        end()
        assert not fresh(row).accepted_on and not row.signatures.standing()
    assert not services.restore_mode(world.engineer, row, version(row), "Back.").accepted_on


def test_who_may_accept_and_what(world):
    row, own = mode(world, **KEPT), mode(world, "Own", user=world.sma, **KEPT)
    today = dict.fromkeys(("first_day", "last_day"), timezone.localdate())
    name_stand_in(world.sma, world.project, "Away.", deputy=world.admin, role="sma", **today)
    for which, user in [(row, world.project_manager), (own, world.sma), (own, world.admin)]:
        with pytest.raises(Forbidden):
            accept(world, which, user)
    for values in ({"criticality": "1"}, KEPT | {"criticality": "3"}):
        with pytest.raises(Refused):
            accept(world, mode(world, values["criticality"], **values))
    edit(world, row, retention_rationale="One seal.")
    with pytest.raises(Stale):
        services.accept(world.sma, row, 1, proof(world.sma))
    with pytest.raises(ValidationError, match="cannot be set"):
        edit(world, row, accepted_on=timezone.localdate())
    assert accept(world, row, world.admin).signatures.get().stands_in_for == world.sma
    with pytest.raises(Forbidden):
        services.withdraw_acceptance(world.engineer, row, version(row), "No.")
    with pytest.raises(Forbidden):
        edit(world, row, world.viewer, cause="Wear")
