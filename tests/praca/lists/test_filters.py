import datetime
import random
import re
from types import SimpleNamespace

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from praca.lists.filters import ProblemFilter
from praca.problems import services as problems
from praca.problems.models import DefectivePart, Problem
from praca.projects import services as projects
from tests.praca.lists.reader import PAGE, Reader, add_field, assign
from tests.world import api, browser, day, version


def matched(world, **given):
    asker = SimpleNamespace(user=world.viewer, project=world.project)
    data = {f"extra_fields.{name}": value for name, value in given.items()}
    found = ProblemFilter(data, Problem.objects.order_by("id"), request=asker)
    assert found.is_valid(), found.errors
    return list(found.qs.filter(project=world.project).values_list("sequence", flat=True))


def test_work_filters_and_their_columns(world):
    today, named_me = timezone.localdate(), world.member("me", "engineer")
    assign(world, world.file(), assignee=world.sma, due_date=today - datetime.timedelta(1))
    assign(world, world.file(), assignee=named_me, due_date=today)
    world.advance(world.file(), "action")  # Its action was due long ago.
    closed = world.file()
    assign(world, closed, assignee=world.engineer, due_date=day(3))
    world.advance(closed, "void")
    problems.record_dissent(world.viewer, Problem.objects.get(sequence=2), "No.")
    answered = problems.record_dissent(world.viewer, Problem.objects.get(sequence=1), "No.")
    problems.answer_dissent(world.sma, answered, "Yes.")
    reader = Reader(world.sma)
    for query, numbers in {
        "assignee=me": [1],
        "assignee=@me": [2],
        "assignee=ENGINEER": [4],
        "assignee=none": [3],
        "overdue=true": [3, 1],
        "overdue=False": [4, 2],
        f"due_from=2024-01-04&due_to={today - datetime.timedelta(1)}": [1],
        "unanswered_dissent=true": [2],
        "queue=overdue": [3, 1],
        "queue=assigned": [1],
        "queue=verify": [],
        "ordering=assignee": [4, 2, 1, 3],
        "ordering=-due_date": [2, 1, 4, 3],
    }.items():
        assert reader.lists(query) == numbers, query
    assert reader.on_page("queue=dissent", "/problems/") == [2]
    assert Reader(world.viewer).lists("queue=overdue") == []
    marks = re.findall(r'class="tag bad">([^<]+)', reader.page.get(PAGE).text)
    assert marks == ["Action overdue", "Overdue"]


def test_risk_repeat_and_hardware_filters(world):
    item = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    unit = projects.create_unit(world.engineer, world.project, item, serial="007", lot="L1")
    fixed = world.advance(world.file(), "approval")
    again = world.edit(world.file(date_identified=day(5)), impact=3, understanding=1)
    problems.link(world.sma, again, "recurrence_of", fixed)
    parent = world.file(item=item, unit=unit, domain="software")
    world.edit(parent, software_severity=2, impact=1, understanding=2)
    child = world.occurrence(parent)
    part = {"name": "Nut", "part_number": "MS21042-3", "serial": "007", "supplier": "Acme"}
    problems.add_row(world.engineer, child, version(child), DefectivePart, **part)
    reader = Reader(world.viewer)
    for query, numbers in {
        "red_flag=true": [2],
        "ordering=-red_flag": [2, 4, 3, 1],
        "impact=1": [3],
        "understanding=1": [2],
        "software_severity=2&domain=software": [3],
        "recurrence=true": [2],
        "recurrence=false": [4, 3, 1],
        "recurrence_of=lv-0001": [2],
        "occurrence_of=LV-0003": [4],
        "unit=PUMP/007": [4, 3],
        "unit=7": [],
        "part=ms21042-3&supplier=ACME": [4],
        "lot=l1": [3],
    }.items():
        assert reader.lists(query) == numbers, query


def test_a_search_is_ranked_unless_an_order_is_asked_for(world):
    world.file(title="Seal leaking")
    world.file(title="A drift", description="It may be a leak.")
    reader = Reader(world.viewer)
    assert reader.lists("q=leaks") == [1, 2]
    assert reader.lists("q=leaks&ordering=title") == [2, 1]


def test_what_cannot_be_read_is_named_and_lists_nothing(world):
    add_field(world, "torque", "number")
    add_field(world, "bay", "choice", options="North\nSouth")
    world.file()
    reader = Reader(world.viewer)
    for query, words in {
        "overdue=maybe": "Give true or false.",
        "queue=nonsense": "nonsense is not one of",
        "due_to=03/04/2024": "Enter a valid date.",
        "lot=" + "x" * 201: "at most 200",
        "extra_fields.torqe=1": "LV has no such extra field",
        "extra_fields.bay.min=North": "LV has no such extra field",
        "extra_fields.torque=nan": "Enter a number",
        "extra_fields.bay=East": "Choose one of: North, South.",
    }.items():
        reader.refuses(query, words)
    everywhere = reader.page.get("/problems/?extra_fields.torque=1").text
    assert "their own project" in everywhere and "LV-0001" not in everywhere


def test_extra_text_stays_text_whatever_its_key_or_value(world):
    texts = ["00123", "123", "true", "null", '"quoted" 5%', "MÜLLER \\ Söhne", "[1]"]
    keys = ("contains", "isnull", "exact")
    for key in keys:
        add_field(world, key, "text")
    add_field(world, "in", "choice", options="\n".join(texts))
    for text in texts:
        world.file(extra_fields=dict.fromkeys((*keys, "in"), text))
    world.file()
    for typed in (*texts, "müller", "%", "_", ".", "u", "012"):
        holding = [n for n, text in enumerate(texts, 1) if typed.lower() in text.lower()]
        for key in keys:
            assert matched(world, **{key: typed}) == holding, (key, typed)
    for number, text in enumerate(texts, 1):
        assert matched(world, **{"in": text.swapcase()}) == [number]


def test_extra_numbers_and_dates_compare_by_value(world):
    chance = random.Random(3)
    numbers = [0, 9, 10, -2.5, 1e-7, 1e15, *(chance.uniform(-1e4, 1e4) for _ in range(8))]
    dates = [day(chance.randint(1, 400)) for _ in numbers]
    add_field(world, "gt", "number")
    add_field(world, "year", "date")
    for number, date in zip(numbers, dates, strict=True):
        world.file(extra_fields={"gt": number, "year": str(date)})
    world.file()
    other = projects.create_project(world.root, "SAT", name="Satellite")
    add_field(world, "gt", "text", other)
    filing = {"title": "t", "description": "d", "date_identified": day(1)}
    problems.file_problem(world.root, other, extra_fields={"gt": "no number"}, **filing)
    for key, values in {"gt": numbers, "year": dates}.items():
        for value in values:
            wanted = {
                key: [n for n, each in enumerate(values, 1) if each == value],
                f"{key}.min": [n for n, each in enumerate(values, 1) if each >= value],
                f"{key}.max": [n for n, each in enumerate(values, 1) if each <= value],
            }
            assert {name: matched(world, **{name: str(value)}) for name in wanted} == wanted
    assert Reader(world.viewer).lists("extra_fields.gt.min=9.0&extra_fields.gt.max=1e1") == [3, 2]


def test_a_value_that_is_no_longer_offered_can_be_found_and_stays_in_the_form(world):
    field = add_field(world, "bay", "choice", options="North\nSouth")
    world.file(extra_fields={"bay": "North"})
    problems.edit_extra_field(world.root, field, 1, options="South", retired=True)
    reader = Reader(world.viewer)
    assert reader.lists("extra_fields.bay=North") == [1]
    assert 'value="North" selected' in reader.page.get(f"{PAGE}?extra_fields.bay=North").text
    assert "extra_fields.bay" not in reader.page.get(PAGE).text


def test_the_list_reads_only_the_page_that_it_shows(world):
    world.file()
    with CaptureQueriesContext(connection) as queries:
        assert "LV-0001" in browser(world.viewer).get(f"{PAGE}?page=99").text
    picks = [
        each["sql"]
        for each in queries
        if each["sql"].startswith('SELECT "problems_problem"."id" AS')
    ]
    assert picks and all(" LIMIT " in sql for sql in picks)
    assert not any('"problems_problem"."description"' in each["sql"] for each in queries)


def test_the_whole_list_counts_void_reports_but_no_drafts(world):
    world.advance(world.file(), "void")
    problems.save_draft(world.engineer, world.project, title="Not yet")
    world.file()
    for path in ("projects/LV/problems/", "problems/", "problems/?ordering=title"):
        listed = api(world.engineer).get(f"/api/v1/{path}").json()
        assert listed["count"] == len(listed["results"]) == 2
    assert api(world.outsider).get("/api/v1/problems/").json()["count"] == 0


def test_more_reports_take_no_more_queries(world):
    client, counts = browser(world.engineer), []
    for count in (1, 6):
        for _ in range(count):
            problem = world.file(identifier="P1")
            assign(world, problem, assignee=world.member(f"m{problem.pk}", "sma"), due_date=day(2))
        with CaptureQueriesContext(connection) as queries:
            assert "Overdue<" in client.get(f"{PAGE}?part=P1&queue=analyse&q=valve").text
        counts.append(len(queries))
    assert counts[0] == counts[1]
