import re

from praca.journal.models import Entry
from praca.lists.services import MOST_REASSIGNED
from praca.problems import services as problems
from praca.projects import services as projects
from tests.world import api, browser, day, fresh, version

LIST, ROUTE = "/projects/LV/problems/", "/api/v1/projects/LV/reassign/"


def ticks(page, checked=""):
    return re.findall(rf'name="report"\s+value="([\d.]+)"[^>]*{checked}>', page.text)


def address(client, url=LIST):
    return f"{url}reassign/?" + "&".join(f"report={tick}" for tick in ticks(client.get(url)))


def held(*reports):
    return [(fresh(problem).assignee, fresh(problem).due_date) for problem in reports]


def two_reports(world):
    first, second = world.file(), world.file()
    problems.assign(world.sma, first, version(first), assignee=world.engineer, due_date=day(9))
    return first, second


def test_what_is_left_blank_stays_and_clearing_takes_a_choice(world):
    reports, client = two_reports(world), browser(world.sma)

    def send(**values):
        url = address(client) + "&list=state%3Dopen"
        return client.post(url, {"report": ticks(client.get(url)), **values})

    assert "Give an assignee, a due date or both." in send().text
    assert "but not both" in send(due_date="2024-02-01", no_due_date="on").text
    assert send(assignee=world.sma.pk, due_date="").url == f"{LIST}?state=open"
    assert held(*reports) == [(world.sma, day(9)), (world.sma, None)]
    assert Entry.objects.about(reports[1]).filter(action="report.assigned", actor=world.sma)
    send(assignee="", due_date="2024-01-20")
    assert held(*reports) == [(world.sma, day(20))] * 2
    send(assignee="none", no_due_date="on")
    assert held(*reports) == [(None, None)] * 2


def test_one_refusal_stops_all_and_the_selection_is_kept(world):
    (first, second), third, client = two_reports(world), world.file(), browser(world.sma)
    url = address(client)
    problems.assign(world.engineer, second, version(second), due_date=day(4))
    world.advance(third, "void")
    entries = Entry.objects.count()
    page = client.post(url, {"report": ticks(client.get(url)), "assignee": world.sma.pk})
    assert page.status_code == 409 and Entry.objects.count() == entries
    assert "LV-0002</a>: Its assignee or due date was changed" in page.text
    assert "LV-0003</a>: “Assign” is not possible" in page.text
    assert f'value="{world.sma.pk}" selected' in page.text
    assert held(first) == [(world.engineer, day(9))]
    kept = ticks(page, " checked")
    assert len(kept) == 3
    assert client.post(url, {"report": kept[:2], "assignee": world.sma.pk}).status_code == 302
    assert held(first, second, third) == [(world.sma, day(9)), (world.sma, day(4)), (None, None)]


def test_across_projects_each_report_answers_to_its_own(world):
    own, other = world.file(), projects.create_project(world.root, "SAT", name="Satellite")
    filing = {"title": "Hidden", "description": "d", "date_identified": day(1)}
    far, client = problems.file_problem(world.root, other, **filing), browser(world.sma)
    both = [f"{each.pk}.{version(each)}" for each in (own, far)]
    url = f"/problems/reassign/?report={both[0]}&report={both[1]}"
    body = {"report": both, "assignee": world.sma.pk}
    page = client.post(url, body)
    assert page.status_code == 400 and "Hidden" not in page.text
    projects.set_roles(world.root, other, world.sma, ["viewer"])
    assert ticks(client.get("/problems/")) == both[:1]
    assert "SAT-0001</a>: “Assign” is not open to you" in client.post(url, body).text
    assert held(own, far) == [(None, None)] * 2
    projects.set_roles(world.root, other, world.sma, ["sma"])
    client.post(url, body)
    assert held(own, far) == [(world.sma, None)] * 2


def test_a_viewer_is_neither_offered_it_nor_allowed(world):
    world.file()
    client = browser(world.viewer)
    assert "Reassign" not in client.get(LIST).text + client.get("/problems/").text
    assert client.get(address(browser(world.sma))).status_code == 403
    body = {"problems": ["LV-0001"], "assignee": "sma"}
    assert api(world.viewer).post(ROUTE, body).status_code == 403
    assert "Tick from 1 to 200" in browser(world.sma).get(f"{LIST}reassign/", follow=True).text


def test_the_api_does_the_same(world):
    reports, client = two_reports(world), api(world.sma)
    body = {"problems": ["LV-0001", "lv-0002"], "assignee": "sma"}
    for change, status, faulty in [
        ({"versions": {"LV-0001": 1}}, 409, ["LV-0001"]),
        ({"assignee": "viewer"}, 409, ["LV-0001", "LV-0002"]),
        ({"versions": {"LV-0003": 1}}, 400, ["versions"]),
        ({"problems": ["LV-0001", "LV-0009"]}, 400, ["problems"]),
        ({"problems": ["LV-0001"] * (MOST_REASSIGNED + 1)}, 400, ["problems"]),
        ({"due_date": ""}, 400, ["due_date"]),
        ({"due_date": "1800-01-01"}, 400, ["due_date"]),
    ]:
        answer = client.post(ROUTE, body | change)
        assert (answer.status_code, list(answer.json()["errors"])) == (status, faulty), change
    assert held(*reports) == [(world.engineer, day(9)), (None, None)]
    answer = client.post(ROUTE, body | {"versions": {"LV-0001": version(reports[0])}}).json()
    assert [(each["assignee"], each["due_date"]) for each in answer["problems"]] == [
        ("sma", "2024-01-09"),
        ("sma", None),
    ]
    client.post(ROUTE, {"problems": ["LV-0001"], "due_date": None})
    assert held(reports[0]) == [(world.sma, None)]
