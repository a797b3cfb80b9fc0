from growth.design.life.limits import limit_warnings
from tests.growth.status.desk import Desk
from tests.world import api, browser, day, one_line


def states(project, **scope):
    return {each["unit"]: each["state"] for each in limit_warnings(project, **scope)}


def test_units_near_or_over_are_warned_of(world, pumps, django_assert_num_queries):
    project = world.project
    for serial, hours in (("A", 0.7), ("A", 0.1), ("B", 0.64), ("C", 0.5), ("D", None), ("E", 9)):
        pumps.run(serial, 1, hours)
    with django_assert_num_queries(1):
        assert limit_warnings(project) == []
    pumps.post("life-limits", item="PUMP", clock="hours", limit=0.8)
    pumps.post("service-records", unit="E", retired_on=day(1))
    with django_assert_num_queries(6):
        assert states(project) == {"PUMP/A": "over", "PUMP/B": "near"}
    assert states(project, unit=pumps["B"]) == {"PUMP/B": "near"}
    assert states(project, item_ids=[pumps.seal.pk]) == {}
    pumps.post("service-records", unit=pumps["F"].serial, prior_cycles=500)
    overview = pumps.client.get("/api/v1/projects/LV/life/").json()
    assert [each["unit"] for each in overview["unknown"]] == ["PUMP/D", "PUMP/F"]

    pumps.post("life-settings", item="PUMP", clock="hours", mission=0.35)
    pumps.run("E", 2, 1)
    assert states(project).items() >= {"PUMP/C": "near", "PUMP/E": "over"}.items()

    client, url = browser(world.engineer), "/projects/LV/campaigns/QUAL/runs/new/"
    assert "PUMP/B is near" in client.get(url).text
    run = {"date": day(3), "outcome": "pass", "unit": pumps["B"].pk, "hours": 1}
    run["test_type"] = pumps.campaign.default_test_type.pk
    assert "PUMP/B is past its life limit" in client.post(url, run, follow=True).text
    assert "PUMP/B is past its life limit" in client.get(pumps["B"].get_absolute_url()).text


def test_only_sma_loosens_a_limit(world, pumps):
    body = {"item": "PUMP", "clock": "cycles", "limit": 50, "basis": "Spec"}
    assert api(world.viewer).post("/api/v1/projects/LV/life-limits/", body).status_code == 403
    url = f"/api/v1/projects/LV/life-limits/{pumps.post('life-limits', **body).json()['id']}/"
    for wrong in ({}, {"clock": "hours", "limit": 0}, {"clock": "hours", "warn_at": 80}):
        assert pumps.post("life-limits", **body | wrong).status_code == 400
    engineer, sma = pumps.client, api(world.sma)

    def edit(client, seen, **values):
        return client.patch(url, values, HTTP_IF_MATCH=f'"{seen}"').status_code

    assert edit(engineer, 1, limit=40) == 200
    assert edit(engineer, 1, limit=30) == 412
    assert edit(engineer, 2, clock="hours") == 400
    for looser in ({"limit": 41}, {"warn_at": 0.9}, {"withdrawn": True}):
        assert (edit(engineer, 2, reason="Why", **looser), edit(sma, 2, **looser)) == (403, 400)
    assert edit(sma, 2, withdrawn=True, reason="Redesigned.") == 200
    assert sma.get(f"{url}history/").json()["count"] == 3


def test_the_forms_save_and_a_change_of_service_needs_a_reason(world, pumps):
    client, item, unit = browser(world.engineer), pumps.item.pk, pumps["A"].pk
    for path, typed in {
        f"items/{item}/life-limits": {"clock": "hours", "limit": 100, "warn_at": "90%"},
        f"items/{item}/life-settings": {"clock": "hours", "confidence": "95%"},
        f"units/{unit}/service-records": {"prior_hours": 95},
    }.items():
        response = client.post(f"/projects/LV/life/{path}/new/", typed | {"basis": "Spec"})
        assert response.status_code == 302, path
    assert states(world.project) == {"PUMP/A": "near"}
    url = f"{world.project.service_records.get().get_absolute_url()}edit/"
    typed = {"prior_hours": 9.5, "basis": "Spec", "version": 1}
    assert client.post(url, typed).status_code == 400
    assert client.post(url, typed | {"reason": "Mistyped."}).status_code == 302
    assert states(world.project) == {}


def test_a_spent_life_blocks_that_unit_alone_and_cautions_the_rest(world, pumps):
    desk = Desk(world)
    for serial, hours in (("A", 10), ("B", 9), ("C", 1), ("D", 11)):
        pumps.run(serial, 1, hours)
    pumps.post("life-limits", item="PUMP", clock="hours", limit=10)
    pumps.post("service-records", unit="D", retired_on=day(1))
    blocked = [s for s in "ABCD" if ("life_used", None) in desk.blockers(unit=s)]
    assert blocked == ["A", "D"] and desk.status()["ready"]
    warned = [each["title"] for each in desk.status()["cautions"] if each["kind"] == "life_limit"]
    assert warned == ["PUMP/A", "PUMP/B"]
    page = browser(world.viewer).get("/projects/LV/status/?unit=A").text
    assert "1 life limit reached" in page


def test_a_limit_is_edited_on_its_page(world, pumps):
    pumps.post("life-limits", item="PUMP", clock="hours", limit=50)
    limit = world.project.life_limits.get()
    form = {"limit": 40, "warn_at": 0.8, "basis": "Spec", "version": 1}
    answer = browser(world.engineer).post(f"{limit.get_absolute_url()}edit/", form)
    assert (answer.status_code, world.project.life_limits.get().limit) == (302, 40)


def test_many_units_of_unknown_age_share_one_banner(world, pumps):
    for serial in "ABCD":
        pumps.run(serial, 1, 5)
    pumps.post("life-limits", item="PUMP", clock="cycles", limit=50)
    page = browser(world.viewer).get("/projects/LV/life/").text
    assert "<summary> 4 units cannot be shown" in one_line(page)


def test_a_run_in_two_campaigns_ages_twice_with_a_warning(world, pumps):
    for _ in range(2):
        pumps.run("A", 1, 8)
    assert not any("two campaigns" in each for each in pumps.life()["cautions"])
    world.run(world.campaign("OTHER"), date=day(1), unit=pumps["A"], hours=8)
    life = pumps.life()
    assert life["by"]["A"]["age"] == 24
    assert any("two campaigns" in each and each.endswith(": 1.") for each in life["cautions"])
