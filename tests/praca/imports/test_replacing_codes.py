import pytest

from praca.codes.models import DefectCode
from praca.codes.services import set_retired
from praca.imports.choices import Choices
from praca.imports.undo.services import undo_import
from tests.praca.imports.loading import load, refused
from tests.world import code

HEADER = "code,name,category,stage\n"
OWN = f"{HEADER}X1,Burr,Machining,\n881,Leakage,Mechanical,\n"
RETIRE = {"unlisted": "retire"}


@pytest.fixture
def few(world):
    """A short standard list, since each retirement is a journalled write."""
    DefectCode.objects.exclude(code__in=["881", "883", "885", "886"]).delete()
    set_retired(world.sma, world.project, code(886), True)


def in_use(world):
    return {each.code for each in DefectCode.objects.of(world.project) if not each.retired}


def replace(world, text):
    return load(world, "codes", text, user=world.sma, answers=RETIRE)


def test_a_replacement_retires_the_rest_and_undoing_puts_them_back(world, few):
    record, said = replace(world, OWN)
    assert "1 defect code into" in said and "retiring 2 codes." in said
    assert in_use(world) == {"X1", "881"} and replace(world, OWN)[0] is None
    undo_import(world.sma, record, "Wrong list.")
    assert in_use(world) == {"881", "883", "885"}


def test_a_file_that_came_in_before_can_still_replace_the_list(world, few):
    load(world, "codes", OWN, user=world.sma)
    assert in_use(world) == {"X1", "881", "883", "885"}
    replace(world, OWN)
    replace(world, f"{HEADER}Y1,Dent,Handling,\n")
    record, said = replace(world, OWN)
    assert "retiring 1 code and restoring 2." in said and in_use(world) == {"X1", "881"}
    undo_import(world.sma, record, "Wrong list.")
    assert in_use(world) == {"Y1"}


def test_undoing_leaves_what_someone_has_decided_since(world, few):
    record, _ = replace(world, OWN)
    for retired in (False, True):
        set_retired(world.sma, world.project, code(883), retired)
    assert undo_import(world.sma, record, "Wrong list.").left == 1
    assert in_use(world) == {"881", "885"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [("881,Burr,Machining,", "already means"), ("X1,Burr,Machining,initial", "No final code")],
)
def test_a_list_that_cannot_stand_alone_is_refused(world, row, cause):
    (fault,) = refused(world, "codes", HEADER + row, user=world.sma, answers=RETIRE)
    assert cause in fault.cause


def test_the_answer_is_not_kept_for_another_file():
    assert Choices(answers=RETIRE).for_another_file().answers == {}
