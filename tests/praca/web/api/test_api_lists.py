from praca.projects import services as projects
from tests.world import api, day

LV = "/api/v1/projects/LV"


def column(client, url, name):
    return [row[name] for row in client.get(url).json()["results"]]


def test_a_stored_list_is_filtered_and_ordered_by_what_its_rows_show(world):
    campaign, client = world.campaign(), api(world.viewer)
    unit = projects.create_unit(world.engineer, world.project, serial="A1")
    world.run(campaign, date=day(3), hours=2, unit=unit)
    world.run(campaign, "fail", date=day(1), notes="Slow leak")
    world.run(campaign, date=day(2), hours=1)
    for query, numbers in {
        "": [1, 3, 2],
        "ordering=number": [1, 2, 3],
        "ordering=hours": [3, 1, 2],
        "ordering=-hours": [1, 3, 2],
        "ordering=-outcome,date": [3, 1, 2],
        "ordering=logged_by&page_size=2&page=2": [2],
        "outcome=pass&ordering=date": [3, 1],
        "problem=lv-0001": [2],
        "q=LEAK+slow": [2],
        "number=3": [3],
    }.items():
        for runs in ("campaigns/QUAL/runs", "runs"):
            assert column(client, f"{LV}/{runs}/?{query}", "number") == numbers, query
    assert client.get(f"{LV}/runs/2/").json()["campaign"] == "QUAL"
    history = f"{LV}/history/?action=run.logged&ordering=sequence&at_from=2024-01-01"
    assert len(column(client, history, "subject")) == 3
    assert column(client, f"{history}&at_to=2024-01-01", "subject") == []
    api(world.engineer).post(f"{LV}/drafts/", {"unit": "A1"})
    for name in ("a1", "LV/A1"):
        assert column(api(world.engineer), f"{LV}/drafts/?unit={name}", "unit") == ["LV/A1"]


def test_so_is_a_list_that_is_worked_out(world):
    unit = projects.create_unit(world.engineer, world.project, serial="A1", lot="L7")
    for number, title in enumerate(("b leak", "C leak", "a leak"), 1):
        world.file(title=title, unit=unit, date_identified=day(number))
    client = api(world.viewer)
    for url, titles in {
        "/api/v1/search/?q=leak&ordering=-title": "Cba",
        "/api/v1/search/?q=leak&date_identified_to=2024-01-01": "b",
        "/api/v1/problems/?ordering=title&q=leak": "abC",
        f"{LV}/trace/?by=lot&value=L7&type=report&ordering=title": "abC",
        f"{LV}/trace/?by=lot&value=L7&number=lv-0002": "C",
        f"{LV}/status/trends/reports/?by=opened&ordering=title&q=leak": "abC",
        f"{LV}/problems/LV-0001/similar/?date_identified_from=2024-01-03": "a",
    }.items():
        assert "".join(title[0] for title in column(client, url, "title")) == titles, url
    assert column(client, f"{LV}/members/?roles=sma", "user") == ["sma"]
    assert column(client, "/api/v1/overview/?date_from=2024-01-01", "open_reports") == [3]


def test_what_cannot_be_read_is_named_and_never_passes_for_a_match(world):
    client = api(world.root)
    for query in ("is_admin=maybe", "username=%00", "q=%00", "q=" + "x" * 201):
        answer = client.get(f"/api/v1/users/?{query}").json()
        assert (answer["count"], answer["warnings"][0].split(":")[0]) == (0, query.split("=")[0])
    assert client.get(f"{LV}/units/?id={10**30}").json()["warnings"]
    plain, hidden = (client.get(f"/api/v1/users/{q}").json() for q in ("", "?ordering=password"))
    assert hidden.pop("warnings")[0].startswith("ordering: This was ignored. Choose from username")
    assert hidden == plain


def test_the_routes_across_projects_keep_to_ones_own(world):
    world.file()
    body = {"problems": ["LV-0001"], "assignee": "sma"}
    assert api(world.outsider).get("/api/v1/problems/").json()["count"] == 0
    assert api(world.outsider).post("/api/v1/reassign/", body).status_code == 400
    assert api(world.viewer).post("/api/v1/reassign/", body).status_code == 409
    assert api(world.engineer).post("/api/v1/reassign/", body).status_code == 200
    assert column(api(world.viewer), "/api/v1/problems/?assignee=sma", "project") == ["LV"]


def test_a_system_gives_the_input_for_choosing_its_tests(world):
    world.campaign(parent=world.campaign("SYSTEM"))
    client = api(world.viewer)
    answer = client.get(f"{LV}/campaigns/SYSTEM/strategy/").json()
    assert (answer["calculator"], answer["input"]["goal"]) == ("cheapest-strategy", 0.9)
    assert client.get(f"{LV}/campaigns/QUAL/strategy/").status_code == 409


def test_the_schema_gives_every_list_paging_and_ordering_and_every_route_the_error_shape(client):
    schema = client.get("/api/v1/schema/?format=json").json()
    shapes, lists = schema["components"]["schemas"], 0
    for path, methods in schema["paths"].items():
        for operation in methods.values():
            for status in ("4XX", "5XX"):
                assert "schemas/Error" in str(operation["responses"][status]), path
        read = methods.get("get", {"responses": {}})
        answer = read["responses"].get("200", {}).get("content", {}).get("application/json", {})
        shape = answer.get("schema", {})
        assert shape.get("type") != "array", f"{path} is a list without paging"
        if "results" in shapes.get(shape.get("$ref", "").split("/")[-1], {}).get("properties", ()):
            lists += 1
            assert {"page", "page_size", "ordering"} <= {p["name"] for p in read["parameters"]}, (
                path
            )
    assert lists > 60
