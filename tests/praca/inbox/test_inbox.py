import datetime

from django.utils import timezone

from praca.problems import services as problems
from tests.world import browser, day, version


def assign(world, problem, **values):
    problems.assign(world.sma, problem, version(problem), assignee=world.engineer, **values)


def test_each_record_has_one_row_with_its_button_and_the_most_urgent_come_first(world):
    soon = timezone.localdate() + datetime.timedelta(days=3)
    plain, due_soon, to_sign = world.file(), world.file(), world.in_review()
    flagged = world.edit(world.file(), impact=3, understanding=1)
    late_action = world.advance(world.file(), "action")
    assign(world, due_soon, due_date=soon)
    assign(world, late_action, due_date=soon)
    client = browser(world.engineer)
    rows = client.get("/").context["rows"]
    action = late_action.actions.get().pk
    assert [(row.details.button_url, row.due) for row in rows] == [
        (f"{late_action.get_absolute_url()}actions/{action}/complete/", day(30)),
        (f"{flagged.get_absolute_url()}edit-analysis/", None),
        (f"{to_sign.get_absolute_url()}sign/", None),
        (f"{due_soon.get_absolute_url()}edit-analysis/", soon),
        (f"{plain.get_absolute_url()}edit-analysis/", None),
    ]
    assert rows[0].details.wanted == "Your corrective action · Assigned to you"
    assert {client.get(row.details.button_url).status_code for row in rows} == {200}
    assert [row.pk for row in client.get("/?show=overdue").context["rows"]] == [late_action.pk]
    assert len(client.get("/?show=nonsense&page=x").context["rows"]) == 5
    assert "Nothing waits for you" in browser(world.viewer).get("/").text
