"""A count, a running total or a suspension is never just kept."""

import pytest

from tests.praca.imports.loading import load, refused

INTO = {"campaign": "QUAL"}
TOTALS = {"answers": INTO | {"times": "cumulative"}}


@pytest.fixture
def campaign(world):
    return world.campaign(default_severity=0.5)


def test_a_quantity_is_that_many_failures_and_the_list_can_grow(world, campaign):
    text = "time,event,qty\n11,1,4\n12,1,6\n15,1,2\n"
    assert load(world, "failure-times", text, **TOTALS)[0].added == 12
    hours = campaign.runs.order_by("number").values_list("hours", flat=True)
    assert list(hours) == [11, 0, 0, 0, 1, 0, 0, 0, 0, 0, 3, 0]
    assert load(world, "failure-times", text + "16,1,2\n", **TOTALS)[0].added == 2


def test_a_fault_in_a_row_of_several_is_named_once(world, campaign):
    faults = refused(world, "failure-times", "time,Number of failures,unit\n5,3,X\n", **TOTALS)
    assert [(each.line, each.column) for each in faults] == [(2, "unit")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Time,State F or S\n10,F\n25,S\n40,F\n", "is a suspension"),
        ("Time,Type\n10,Failure\n25,Suspension\n", "is a suspension"),
        ("Time,Right censored?\n10,no\n25,yes\n", "is a suspension"),
        ("Time,Event observed\n10,1.0\n25,0.0\n", "not one failure"),
        ("Time,Failures,Status\n10,1,F\n25,1,S\n", "Choose one"),
        ("Time,Cumulative failures\n10,1\n25,4\n", "4 failures so far"),
        ("Time,Qty\n10,2\n25,\n", "is blank"),
        ("Time,Count\n10,1\n20,2\n30,3\n", "as a running total does"),
        ("Time,Defects found\n10,4\n", "not one failure"),
        ("Time,Comment\n10,\n20,Suspended\n", "is a suspension"),
        ("Time,Qty\n10,0\n", "is no failure"),
        ("Time,Qty\n10,999999999\n", "more than 10,000"),
    ],
)
def test_what_is_not_a_list_of_failures_is_refused(world, campaign, text, cause):
    assert cause in refused(world, "failure-times", text, **TOTALS)[0].cause


def test_several_failures_in_one_gap_could_be_read_two_ways(world, campaign):
    gaps = INTO | {"times": "gaps"}
    assert "equal gaps" in refused(world, "failure-times", "gap,n\n5,2\n", answers=gaps)[0].cause


def test_a_column_that_means_something_else_is_kept(world, campaign):
    text = "Failure #,time,Shift,qty,Total failures,Trials\n1,10,C,7,1,5\n2,20,S,9,2,8\n"
    assert load(world, "failure-times", text, columns={"quantity": ""}, **TOTALS)[0].added == 2
    assert load(world, "failure-times", "n,time\n1,10\n2,20\n3,30\n", **TOTALS)[0].added == 1


@pytest.mark.parametrize(
    ("name", "columns", "cause"),
    [
        ("Qty", {}, "stands for 5 runs"),
        ("No. of failures", {}, "this pass had a failure"),
        ("Cumulative hours", {"hours": "Cumulative hours"}, "is a running total"),
        ("Duration (min)", {"hours": "Duration (min)"}, "is in minutes"),
        ("burn_time_s", {"hours": "burn_time_s"}, "is in seconds"),
    ],
)
def test_a_row_of_a_log_is_one_run(world, campaign, name, columns, cause):
    text = f"date,outcome,{name}\n2024-01-01,pass,5\n"
    assert cause in refused(world, "runs", text, columns=columns, answers=INTO)[0].cause


def test_a_running_total_beside_no_hours_is_told(world, campaign):
    text = "date,outcome,Run #,Qty,Total hours\n2024-01-01,pass,7,1,5\n"
    assert "the runs have no hours" in load(world, "runs", text, answers=INTO)[1]


@pytest.mark.parametrize("name", ["Min duration", "Hour(s)"])
def test_a_name_that_only_looks_like_another_unit_is_read_as_hours(world, campaign, name):
    text = f"date,outcome,{name}\n2024-01-01,pass,5\n"
    load(world, "runs", text, columns={"hours": name}, answers=INTO)
    assert campaign.runs.get().hours == 5


def test_a_few_counts_that_happen_to_run_on_are_counts(world, campaign):
    assert load(world, "failure-times", "Time,N\n10,2\n20,3\n", **TOTALS)[0].added == 5


@pytest.mark.parametrize(
    ("name", "usual", "mark"), [("Valid test?", "yes", "No"), ("Excluded", "", "x")]
)
def test_a_run_that_another_column_sets_aside_is_not_counted(world, campaign, name, usual, mark):
    text = f"date,outcome,{name}\n2024-01-01,pass,{usual}\n2024-01-02,pass,{mark}\n"
    (fault,) = refused(world, "runs", text, answers=INTO)
    assert (fault.line, fault.column) == (3, name) and "does not count" in fault.cause
    assert load(world, "runs", text.replace("02,pass", "02,no test"), answers=INTO)[0].added == 2
