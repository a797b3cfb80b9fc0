import pytest
from django.core.exceptions import ValidationError

from praca.common.errors import Stale
from praca.projects import selectors, services
from tests.world import browser, fresh


def add(world, key, **values):
    return services.create_item(world.engineer, world.project, key=key, name=key, **values)


def test_the_tree_lists_each_item_under_its_parent(world):
    add(world, "B1", parent=add(world, "B"))
    add(world, "A")
    walked = [(depth, item.key) for depth, item in selectors.walk_tree(world.project)]
    assert walked == [(0, "LV"), (1, "A"), (1, "B"), (2, "B1")]


def test_the_tree_keeps_one_root_and_no_loop(world):
    first, second = add(world, "A"), add(world, "B")
    services.edit_item(world.engineer, first, 1, parent=second)
    root = world.project.root_item
    for item, parent in [(second, first), (second, second), (second, None), (root, first)]:
        with pytest.raises(ValidationError, match="parent"):
            services.edit_item(world.engineer, item, 1, parent=parent)


def test_an_edit_of_an_old_version_is_refused(world):
    item = add(world, "A")
    services.edit_item(world.engineer, item, 1, name="First")
    with pytest.raises(Stale):
        services.edit_item(world.engineer, item, 1, name="Second")
    assert fresh(item).name == "First"


def test_keys_are_unique_in_any_letter_case(world):
    with pytest.raises(ValidationError, match="key"):
        services.create_project(world.root, "lv", name="Twin")
    with pytest.raises(ValidationError, match="key"):
        add(world, "lv")


def test_a_record_of_another_project_is_refused_by_the_services(world):
    foreign = services.create_project(world.root, "SAT", name="Satellite").root_item
    for attempt in (
        lambda: add(world, "A", parent=foreign),
        lambda: world.file(item=foreign),
        lambda: world.campaign(item=foreign),
        lambda: services.create_unit(world.engineer, world.project, foreign, serial="1"),
    ):
        with pytest.raises(ValidationError, match="another project"):
            attempt()


def test_a_shared_serial_number_must_name_its_item(world):
    units = [
        services.create_unit(world.engineer, world.project, add(world, key), serial="001")
        for key in "AB"
    ]
    with pytest.raises(ValidationError, match="A/001 or B/001"):
        selectors.find_unit(world.project, "001")
    assert selectors.find_unit(world.project, "b/001") == units[1]


def test_someone_taken_off_the_project_becomes_an_outsider(world):
    problem, client = world.file(), browser(world.engineer)
    services.set_roles(world.admin, world.project, world.engineer, [])
    assert client.get(problem.get_absolute_url()).status_code == 404
    assert "LV-0001" not in client.get("/").text + client.get("/problems/").text
    assert fresh(problem).initiator == world.engineer
