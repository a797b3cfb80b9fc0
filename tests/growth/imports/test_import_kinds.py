"""Runs, failure times and JUnit results, through the one importer."""

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.models import Run
from praca.audit.verify import findings
from praca.problems.models import Problem
from praca.projects import services as projects
from tests.praca.exchange.books import xlsx
from tests.praca.imports.loading import load, refused
from tests.world import api, day, fresh, version

INTO = {"campaign": "QUAL"}
TIMES = "FN,IF,FT\n1,30,30\n2,90,120\n3,0,120\n"


@pytest.fixture
def campaign(world):
    return world.campaign(default_severity=0.5)


def test_a_workbook_of_runs_is_the_same_as_its_csv(world, campaign):
    text = "date;outcome;hours\n02.01.2024;Aborted;\n01.01.2024;OK;1,5\n01.01.2024;OK;1,5\n"
    aborted = {"values": {"outcome": {"aborted": "no_test"}}, "answers": INTO}
    load(world, "runs", text, **aborted)
    rows = [["Date", "Result", "Hours"], *[[day(1), "Pass", 1.5]] * 2, [day(2), "No test"]]
    assert load(world, "runs", xlsx(Log=rows), answers=INTO)[0] is None
    assert Run.objects.get(number=3).extra == {"outcome as written": "Aborted"}
    assert world.reliability(campaign) == pytest.approx(0.8) and list(findings()) == []


def test_an_export_of_runs_gives_the_same_figure_in_another_project(world, campaign):
    world.run(campaign, effectiveness=0.25)
    void = world.run(campaign)
    growth.void_run(world.engineer, void, version(void), "Logged twice.")
    world.run(campaign, "fail", day(3), problem=world.run(campaign, "fail", day(2)).problem)
    exported = (
        api(world.viewer).get("/api/v1/projects/LV/campaigns/QUAL/export/runs.csv").getvalue()
    )
    assert load(world, "runs", exported, answers=INTO)[0] is None
    other = projects.create_project(world.root, "NEW", name="New")
    inputs = {"prior": 0.5, "goal": 0.9, "effectiveness": 0.5, "default_severity": 0.5}
    copy = growth.create_campaign(world.root, other, key="COPY", name="Copy", **inputs)
    load(world, "runs", exported, user=world.root, project=other, answers={"campaign": "COPY"})
    assert (copy.runs.count(), other.problems.count()) == (3, 1)
    world.project = other
    assert world.reliability(copy) == pytest.approx(0.5 / (0.5 + 0.5 * 0.75) * 0.5)


def test_kept_columns_that_a_spreadsheet_respelt_double_nothing(world, campaign):
    load(world, "runs", "date,outcome,due,bar\n2024-01-01,pass,31/01/2024,1.50\n", answers=INTO)
    rows = [["date", "outcome", "due", "bar"], *([day(1), "pass", day(31), n] for n in (1.5, 2))]
    assert load(world, "runs", xlsx(Log=rows), answers=INTO)[0].added == 1


def test_a_log_that_numbers_its_own_runs_is_no_export(world, campaign):
    for outcome in ("pass", "fail"):
        load(
            world,
            "runs",
            f"number,campaign,date,outcome\n1,QUAL,2024-01-01,{outcome}\n",
            answers=INTO | {"doubtful": "add"},
        )
    assert [run.extra["number"] for run in campaign.runs.all()] == ["1", "1"]


class TestFailureTimes:
    def test_it_asks_what_they_are(self, world, campaign):
        assert "gaps between" in refused(world, "failure-times", TIMES, answers=INTO)[0].cause
        wrong = {"answers": INTO | {"times": "cumulative"}, "columns": {"time": "IF"}}
        assert "Are these gaps?" in refused(world, "failure-times", TIMES, **wrong)[0].cause

    @pytest.mark.parametrize("times", ["gaps", "cumulative"])
    def test_either_way_they_are_the_same_failures(self, world, campaign, times):
        answers = INTO | {"times": times, "time_unit": "minutes"}
        load(world, "failure-times", TIMES, answers=answers, defaults={"date": "2024-01-01"})
        runs = campaign.runs.order_by("number").values_list("hours", "outcome", "date")
        assert list(runs) == [(hours, "fail", day(1)) for hours in (0.5, 1.5, 0)]
        grown = {"answers": answers | {"times": "cumulative"}}
        for other in ("time\n9\n30\n", "time\n150\n200\n", "time\n30\n100\n"):
            assert "count twice" in refused(world, "failure-times", other, **grown)[0].cause
        assert load(world, "failure-times", "time\n150\n120\n120\n30\n", **grown)[0].added == 1
        assert campaign.runs.get(number=4).hours == 0.5

    def test_a_unit_in_the_name_counts_and_other_kinds_of_list_are_refused(self, world, campaign):
        gaps = {"answers": INTO | {"times": "gaps"}}
        for other in ("T,FC\n1,6\n", "time,status\n5,Suspended\n", "time,censored\n5,1\n"):
            assert "must be one failure" in refused(world, "failure-times", other, **gaps)[0].cause
        load(world, "failure-times", "Time (s)\n1800\n", **gaps)
        gaps["answers"] |= {"series": "Second rig"}
        load(world, "failure-times", "Time (s)\n1800\n", **gaps)
        assert [run.hours for run in campaign.runs.all()] == [0.5, 0.5]


class TestJUnit:
    @pytest.fixture
    def post(self, world, campaign):
        client = api(world.engineer)

        def send(number, query="repeat_coverage=0", **cases):
            inside = {"pass": "", "fail": '<failure message="Too hot"/>', "skip": "<skipped/>"}
            body = "".join(
                f'<testcase classname="pump" name="{name}">{inside[outcome]}</testcase>'
                for name, outcome in cases.items()
            )
            xml = f'<testsuite timestamp="{day(number)}T10:00:00" time="1800">{body}</testsuite>'
            url = f"/api/v1/projects/LV/campaigns/QUAL/junit/?{query}"
            return client.post(url, xml, content_type="application/xml")

        return send

    def test_repeats_do_not_inflate_the_figure(self, world, campaign, post):
        assert "repeat_coverage" in post(1, "", spins="pass").json()["detail"]
        assert post(1, spins="skip").json()["outcome"] == "no_test"
        for number in (2, 3, 4):
            assert post(number, spins="pass", stops="skip").status_code == 201
        again = post(4, spins="pass", stops="skip")
        assert (again.status_code, again.json()["number"], again.json()["hours"]) == (200, 4, 0.5)
        assert world.reliability(campaign) == pytest.approx(2 / 3)

    def test_each_failing_case_counts_once_in_a_report_of_its_own(self, world, campaign, post):
        bystander = world.campaign("OTHER")
        post(1, spins="fail", stops="fail")
        answer = post(2, primes="fail", stops="fail", spins="pass").json()
        assert answer["failed_cases"] == [
            {"case": "pump.primes", "problem": "LV-0003"},
            {"case": "pump.stops", "problem": "LV-0002"},
        ]
        assert "Too hot" in Problem.objects.get(number="LV-0002").description
        assert campaign.runs.count() == 2 and world.reliability(bystander) == 0.5
        assert world.reliability(campaign) == pytest.approx(0.5 * 0.5**3)
        assert list(findings()) == []

    def test_a_case_that_fails_after_its_fix_is_a_recurrence(self, world, campaign, post):
        post(1, spins="fail", stops="fail")
        post(3, spins="fail", stops="fail")
        second = world.advance(Problem.objects.get(number="LV-0002"), "action")
        world.finish_actions(second)
        with pytest.raises(ValidationError, match="seen later"):
            world.verify(second, date=day(2))
        world.verify(second, date=day(4))
        assert post(5, stops="fail").json()["problem"] == "LV-0003"
        assert Problem.objects.get(number="LV-0003").recurrence_of == fresh(second)

    def test_an_allowed_failure_is_noted_on_a_pass(self, world, campaign):
        xml = """<testsuite name="rig" time="7,200.5" timestamp="03/04/2025 09:00">
          <testcase name="starts"/>
          <testcase name="b"><skipped message="allowed to fail"/><failure/></testcase>
        </testsuite>"""
        answers = INTO | {"repeat_coverage": "0.1"}
        assert "could be two" in refused(world, "junit", xml, answers=answers)[0].cause
        load(world, "junit", xml, answers=answers | {"date": str(day(1))})
        run = campaign.runs.get()
        assert (run.outcome, run.date, round(run.hours, 5)) == ("pass", day(1), 2.00014)
        assert "Allowed to fail, and failed: rig.b." in run.notes

    def test_an_interrupted_suite_is_no_pass(self, post):
        assert post(1, spins="pass", **{"": "pass"}).json()["outcome"] == "no_test"

    def test_an_undated_failure_is_not_taken_for_its_old_self_once_fixed(self, world, campaign):
        xml = '<testsuite><testcase name="spins"><failure/></testcase></testsuite>'
        answers = INTO | {"repeat_coverage": "0"}
        load(world, "junit", xml, answers=answers)
        assert load(world, "junit", xml, answers=answers)[0] is None
        world.advance(Problem.objects.get(), "closed")
        assert "--label" in refused(world, "junit", xml, answers=answers)[0].cause
