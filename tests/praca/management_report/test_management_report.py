import datetime
import io

import openpyxl
import pytest
from django.utils import timezone

from praca.problems import services as problems
from praca.problems.models import Deadline, ReportClass
from tests.praca.articles.bench import Bench
from tests.praca.imports.loading import load
from tests.praca.printing.reading import Printed
from tests.praca.suppliers.records import ask, supplier
from tests.world import api, browser, day, fresh

PAGE = "/projects/LV/management-report"


def report(world, month):
    return api(world.viewer).get(f"/api/v1{PAGE}/", {"month": month}).json()


def this_month():
    return f"{timezone.localdate():%Y-%m}"


def trend(found, name, months=4):
    return [each[name] for each in found["trend"][-months:]]


def closed(world, found, on):
    return world.advance(world.file(date_identified=day(found)), "closed", date=day(on))


def test_opened_closed_open_and_the_times_to_closure(world):
    # Days 1 to 31 are January 2024, 32 to 60 February, and 61 to 91 March.
    for found, on in ((1, 31), (1, 32), (31, 41), (32, 34), (60, 61)):
        closed(world, found, on)
    world.file(date_identified=day(45))
    world.advance(world.file(date_identified=day(45)), "void")
    old = "title,date,status,closed on\nA,2024-01-10,closed,2024-02-29\nB,2024-02-10,closed,\n"
    load(world, "problems", old)

    found = report(world, "2024-03")
    assert trend(found, "name") == ["2023-12", "2024-01", "2024-02", "2024-03"]
    assert trend(found, "opened") == [0, 4, 4, 0]
    assert trend(found, "closed") == [0, 1, 5, 1]
    assert trend(found, "closed_undated") == [0, 0, 1, 0]
    assert trend(found, "open") == [0, 3, 2, 1]
    # February's took 2, 10, 31 and 50 days.
    assert trend(found, "closure_median") == [None, 30, 20.5, 1]
    assert trend(found, "closure_p90") == [None, 30, 50, 1]
    assert found["classes"] == []
    assert report(world, "2025-06")["trend"][0]["open"] == 1


def test_a_reopened_report_was_never_closed_and_is_dispositioned_once(world):
    problem = closed(world, 1, 20)
    assert report(world, "2024-01")["total"]["closed"] == 1
    world.advance(world.reject(problem), "action")
    january, now = (report(world, month)["total"] for month in ("2024-01", this_month()))
    assert (january["closed"], january["open"], january["dispositioned"]) == (0, 1, 0)
    assert (now["reopened"], now["dispositioned"]) == (1, 1)
    assert now["disposition_median"] == (timezone.localdate() - day(1)).days
    # Its action was due on 30 January, but was not agreed then.
    assert january["overdue"] == 0


def test_overdue_is_judged_at_the_end_of_the_month_or_today(world):
    today = timezone.localdate()
    for due in (day(31), day(32), today):
        problem = world.file()
        problems.assign(world.sma, problem, problem.version, due_date=due)
    world.advance(world.file(), "action")  # Its action was due on day 30.
    assert trend(report(world, "2024-02"), "overdue", 2) == [1, 2]
    assert report(world, this_month())["total"]["overdue"] == 3
    assert world.project.problems.overdue().count() == 3


def test_figures_and_deadlines_by_class(world):
    world.file()
    major = ReportClass.objects.create(
        project=world.project, name="Major", rank=2, containment_days=2, closure_days=40
    )
    minor = ReportClass.objects.create(project=world.project, name="Minor", rank=1)
    on_time, late, never = (world.file(report_class=major) for _ in "123")
    world.advance(world.file(report_class=major), "void")
    world.file(report_class=minor)
    for problem, met in ((on_time, day(3)), (late, day(4))):
        Deadline.objects.filter(problem=problem, kind="containment").update(met_on=met)
    assert never.deadlines.get(kind="containment").due_on == day(3)

    found = report(world, "2024-01")
    names = ("name", "opened", "overdue", "deadlines_due", "deadlines_met")
    assert [[each[name] for name in names] for each in found["classes"]] == [
        ["Major", 3, 1, 3, 1],
        ["Minor", 1, 0, 0, 0],
        ["No class", 1, 0, 0, 0],
    ]
    assert found["deadlines"] == [{"deadline": "Containment", "due": 3, "met": 1}]
    february = report(world, "2024-02")
    assert february["deadlines"] == [{"deadline": "Closure", "due": 3, "met": 0}]
    assert february["total"]["overdue"] == 3


def test_repeats_cost_and_suppliers_are_on_the_page_and_in_both_files(world):
    today, text = timezone.localdate(), "=1+1 <i>#x"
    first = world.analyse(world.file())
    world.occurrence(first, world.file(title=text, date_identified=today))
    bench = Bench(world, date_identified=today)
    costed, uncosted = bench.add("P-1", "P-2")
    bench.dispose([costed, uncosted], "scrap")
    bench.take("set_costs", [fresh(costed)], material_cost=1200.25, labour_cost=34)
    ask(world, bench.problem, supplier(world, text))
    supplier(world, "Idle")

    found = report(world, this_month())
    assert found["repeats"] == [{"number": "LV-0002", "title": text, "repeats": "LV-0001"}]
    assert (found["total"]["cost"], found["total"]["quantity_without_cost"]) == (1234.25, 1)
    assert [each["supplier"] for each in found["scorecard"]["suppliers"]] == [text]
    page, month = browser(world.viewer), {"month": this_month()}
    shown = page.get(f"{PAGE}/", month).text
    assert "1,234.25" in shown and "&lt;i&gt;#x" in shown and "<i>#x" not in shown
    printed = Printed(page.get(f"{PAGE}.pdf", month).content)
    assert "1,234.25" in printed and text in printed
    book = openpyxl.load_workbook(io.BytesIO(page.get(f"{PAGE}.xlsx", month).content))
    assert dict(book["The month"].values)["Cost"] == 1234.25
    assert (book["Suppliers"]["A2"].value, book["Suppliers"]["A2"].data_type) == (text, "s")


@pytest.mark.parametrize("month", ["2024-13", "January", "0001-01", "2999-01"])
def test_a_month_that_cannot_be_reported_is_refused(world, month):
    page = browser(world.viewer).get(f"{PAGE}/", {"month": month})
    assert page.status_code == 400 and f'value="{month}"' in page.text
    assert list(report(world, month)["errors"]) == ["month"]


def test_with_no_month_it_is_the_last_whole_one(world):
    last = timezone.localdate().replace(day=1) - datetime.timedelta(days=1)
    assert report(world, "")["as_of"] == str(last)
