"""A product tree deeper than Python's stack, as a bill of materials with a shifted column gives."""

import pytest

from praca.projects import services as projects
from praca.projects.models import Item
from tests.world import api, browser

DEPTH = 1100
PAGES = (
    *(
        "",
        "items/",
        "fmea/",
        "maintainability/",
        "design/",
        "block-diagram/",
        "life/",
        "margins/",
        "units/",
    ),
    *("status/", "status/?item=I1", "status/?item=LEAF", "problems/?item=I1"),
    *("problems/LV-0001/", "problems/LV-0001/edit-analysis/", "problems/new/", "campaigns/QUAL/"),
)


@pytest.mark.one_database
def test_its_pages_stay_small_and_make_few_queries(world, django_assert_max_num_queries):
    project, root = world.project, world.project.items.get()
    chain = [
        Item(pk=10_000 + n, project=project, key=f"I{n}", name="Part", parent_id=9999 + n)
        for n in range(DEPTH)
    ]
    chain[0].parent_id = root.pk
    Item.objects.bulk_create(chain)
    leaf = projects.create_item(world.engineer, project, key="LEAF", name="Leaf", parent=chain[-1])
    unit = projects.create_unit(world.engineer, project, leaf, serial="1")
    campaign = world.campaign(item=leaf)
    world.run(campaign, "fail", unit=unit, hours=2)
    world.figures(campaign)
    client = browser(world.engineer)
    for page in (*PAGES, "design/I5/", f"maintainability/items/{leaf.pk}/", f"units/{unit.pk}/"):
        with django_assert_max_num_queries(150):
            response = client.get(f"/projects/LV/{page}")
        assert (response.status_code, len(response.content) < 2**20) == (200, True), page
    assert "Level 119</span>" in client.get("/projects/LV/items/").text
    assert "<div>Leaf " in client.get(f"/projects/LV/items/?at={chain[-100].pk}").text
    assert api(world.viewer).get("/api/v1/projects/LV/status/").status_code == 200
