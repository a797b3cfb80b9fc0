"""A move and the undoing of imports: what was void stays void."""

import pytest

from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.exchange.errors import TableError
from praca.exports.tables import rows_of
from praca.imports.undo.services import undo_import
from tests.praca.imports.loading import load, undo
from tests.praca.transfer.moving import move
from tests.world import browser

RUNS, INTO = "date,outcome\n2024-01-02,pass\n2024-01-03,fail\n", {"campaign": "QUAL"}
FILES = {
    "items": "key,name\nPUMP,Pump\n",
    "units": "serial\nSN-9\n",
    "problems": "id,title,date\nOLD-1,Seal cut,2024-01-01\n",
}


def offers_undo(user, record):
    return f"{record.get_absolute_url()}undo/" in browser(user).get(record.get_absolute_url()).text


def test_what_was_undone_stays_void_through_two_moves_beside_what_came_again(world):
    world.campaign()
    undo(world, load(world, "runs", RUNS, answers=INTO)[0])
    for kind, text in FILES.items():
        undo(world, load(world, kind, text)[0])
        load(world, kind, text)
    third = move(move(world, "TWO"), "THREE")

    project = third.project
    assert list(project.runs.values_list("void", flat=True)) == [True, True]
    states = project.problems.order_by("sequence").values_list("state", flat=True)
    assert list(states) == ["void", "void", "analysis"]
    items, units = (rows_of(label, project) for label in ("projects.item", "projects.unit"))
    for rows in (items.filter(key="PUMP"), units):
        assert sorted(rows.values_list("void", flat=True)) == [False, True]
    assert third.reliability(project.campaigns.get()) == 0.5  # The prior.
    assert findings() == []
    assert load(third, "runs", RUNS, answers=INTO)[0].added == 2
    assert load(third, "problems", FILES["problems"])[0] is None


def test_a_project_does_not_move_while_an_undo_waits(world):
    world.campaign()
    undo_import(world.engineer, load(world, "runs", RUNS, answers=INTO)[0], "Wrong log.")
    with pytest.raises(TableError, match="a request to undo an import waits"):
        move(world)


def test_no_undo_is_offered_that_could_only_be_refused(world):
    record = load(world, "items", FILES["items"])[0]
    assert offers_undo(world.engineer, record)
    world.file(item=world.project.items.get(key="PUMP"))
    with pytest.raises(Refused, match="Nothing of Import 1 can be undone"):
        undo_import(world.engineer, record, "Wrong tree.")
    assert not offers_undo(world.engineer, record)

    moved = move(world).record
    with pytest.raises(Refused, match="whole project cannot be undone"):
        undo_import(world.admin, moved, "Wrong ZIP.")
    assert not offers_undo(world.admin, moved)
