import pytest
from django.core.exceptions import ValidationError

from praca.codes import services
from praca.codes.models import DefectCode
from praca.projects.services import create_project
from tests.world import api, code

OWN = {"code": "SW-1", "name": "Race condition", "category": "Software"}


def test_the_standard_codes_are_installed(world):
    stages = list(DefectCode.objects.of(world.project).values_list("stage", flat=True))
    assert len(stages) == 296
    assert [stages.count(stage) for stage in ("initial", "temporary", "no_defect")] == [27, 2, 1]


def test_search_takes_words_from_code_name_and_category(world):
    answer = api(world.viewer).get("/api/v1/projects/LV/codes/?q=solder+COLD").json()
    assert [found["code"] for found in answer["results"]] == ["702"]


def test_own_and_retired_codes_belong_to_one_project(world):
    other = create_project(world.root, "SAT", name="Satellite")
    foreign = services.add_code(world.root, other, **OWN)
    services.set_retired(world.root, other, code(881), True)
    problem = world.edit(world.file(), final_code=code(881))
    with pytest.raises(ValidationError, match="another project"):
        world.edit(problem, final_code=foreign)
    assert services.add_code(world.sma, world.project, **OWN) != foreign


def test_a_code_cannot_be_taken_twice(world):
    with pytest.raises(ValidationError, match="Leakage"):
        services.add_code(world.sma, world.project, **OWN | {"code": "881"})


def test_a_retired_code_stays_where_it_is_and_goes_nowhere_new(world):
    old, new = world.edit(world.file(), final_code=code(881)), world.file()
    services.set_retired(world.sma, world.project, code(881), True)
    assert world.advance(old, "closed").final_code == code(881)
    with pytest.raises(ValidationError, match="retired"):
        world.edit(new, final_code=code(881))
    services.set_retired(world.sma, world.project, code(881), False)
    assert world.edit(new, final_code=code(881)).final_code == code(881)
