"""Undoing an import that brought actions, parts, links and attachments."""

import pytest

from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.imports.undo.plan import UndoPlan
from praca.problems import services as problems
from praca.problems.models import Attachment, CorrectiveAction, DefectivePart, Link
from tests.praca.imports.loading import load, undo, zipped
from tests.world import day, version

UPDATE = {"answers": {"changed": "update"}}
BARE = f"id,date,title\nN1,{day(1)},Leak\nN2,{day(2)},Crack\n"
FULL = (
    "id,date,title,Action,Action completed,Lot,Related NCR\n"
    f"N1,{day(1)},Leak,Replace the seal,{day(3)},L1,N2\n"
    f"N2,{day(2)},Crack,Weld it,,,\n"
)
FILES = zipped({"N1/log.txt": "log"})
EVERYTHING = [["Replace the seal", "Weld it"], ["L1"], ["N2"], ["log.txt"]]


def standing():
    names = {CorrectiveAction: "text", DefectivePart: "lot", Link: "target__legacy_id"}
    return [
        sorted(model.objects.filter(removed=False, problem__undo=None).values_list(name, flat=True))
        for model, name in (names | {Attachment: "name"}).items()
    ]


@pytest.mark.parametrize("reports_came_first", [False, True])
def test_they_go_with_the_import_and_come_again_once(world, reports_came_first):
    first = load(world, "problems", BARE)[0] if reports_came_first else None
    record, _ = load(world, "problems", FULL, attachments=FILES, **UPDATE)
    assert standing() == EVERYTHING and UndoPlan(record).worked_on == []
    assert undo(world, record).left == 0
    assert standing() == [[], [], [], []] and findings() == []
    assert not (first and UndoPlan(first).worked_on)

    load(world, "problems", FULL, attachments=FILES, **UPDATE)
    assert load(world, "problems", FULL, attachments=FILES, **UPDATE)[0] is None
    assert standing() == EVERYTHING and findings() == []


def test_edits_of_actions_and_parts_are_taken_back(world):
    def stored():
        actions = CorrectiveAction.objects.order_by("pk").values_list("text", "done_date")
        return [*actions, DefectivePart.objects.get().lot]

    load(world, "problems", FULL)
    later = FULL.replace("the seal", "both seals").replace("L1", "L7")
    later = later.replace("Weld it,", f"Weld it,{day(4)}")
    for _ in range(2):
        record, _ = load(world, "problems", later, **UPDATE)
        assert stored() == [("Replace both seals", day(3)), ("Weld it", day(4)), "L7"]
        undo(world, record)
        assert stored() == [("Replace the seal", day(3)), ("Weld it", None), "L1"]
    assert findings() == []


def test_an_action_that_someone_has_completed_since_stays(world):
    load(world, "problems", BARE)
    record, _ = load(world, "problems", FULL, **UPDATE)
    action = CorrectiveAction.objects.get(text="Weld it")
    problems.complete_action(world.engineer, action, version(action.problem), done_date=day(5))
    assert "LV-0002 stays. What the import changed has been edited" in undo(world, record).summary
    assert standing() == [["Weld it"], [], [], []]


def test_evidence_is_taken_back_in_action_but_signed_content_is_not(world):
    load(world, "problems", BARE)
    before_review, _ = load(world, "problems", BARE, attachments=FILES, **UPDATE)
    world.advance(world.project.problems.get(legacy_id="N1"), "action")
    in_action, _ = load(world, "problems", BARE, attachments=zipped({"N1/b.txt": "b"}), **UPDATE)
    undo(world, in_action)
    with pytest.raises(Refused, match="locked for signing"):
        undo(world, before_review)
    assert standing()[-1] == ["log.txt"] and findings() == []


@pytest.mark.parametrize("column", ["Related NCR", "Causes NCR"])
def test_a_report_that_stays_loses_its_link_to_one_that_goes(world, column):
    load(world, "problems", BARE)
    record, _ = load(world, "problems", f"id,date,title,{column}\nN3,{day(3)},Dent,N1\n")
    undo(world, record)
    assert Link.objects.get().removed and findings() == []
