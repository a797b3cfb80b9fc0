import datetime
import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from growth.imports.run_log import import_runs
from growth.imports.run_rows import read_run_rows
from growth.models import Run
from praca.exchange.errors import TableError
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.projects.services import create_unit
from tests.world import fresh

LOG = "date,outcome\n2024-01-01,pass\n2024-01-02,fail\n2024-01-03,no test\n"


@pytest.fixture
def campaign(world):
    return world.campaign(default_severity=0.5)


@pytest.fixture
def load(campaign, tmp_path):
    def run(text, *options, user="engineer", project="LV", campaign="QUAL"):
        path, output = tmp_path / "runs.csv", StringIO()
        if text is not None:
            path.write_bytes(text.encode() if isinstance(text, str) else text)
        where = ["--project", project, "--campaign", campaign, "--user", user]
        call_command("import", "runs", str(path), *where, *options, stdout=output)
        return output.getvalue()

    return run


@pytest.fixture
def refusal(load, campaign):
    """The message of an import that must fail and leave no trace."""

    def run(*arguments, **options):
        before = traces(campaign)
        with pytest.raises(CommandError) as caught:
            load(*arguments, **options)
        assert traces(campaign) == before
        return str(caught.value)

    return run


def traces(campaign):
    return [model.objects.count() for model in (Run, Problem, Entry)], fresh(campaign).revision


def places(message):
    found = re.findall(r'^Line (\d+), column "(\w+)"', message, re.MULTILINE)
    return [(int(line), column) for line, column in found]


def test_rows_become_runs_and_a_failure_opens_its_report(world, campaign, load):
    output = load(LOG)

    runs, report = campaign.runs.order_by("number"), Problem.objects.get()
    assert [(run.outcome, run.problem) for run in runs] == [
        ("pass", None),
        ("fail", report),
        ("no_test", None),
    ]
    assert {run.logged_by for run in runs} == {report.initiator} == {world.engineer}
    assert (report.state, report.date_identified) == ("analysis", datetime.date(2024, 1, 2))
    assert "Imported 3 runs into QUAL (QUAL): 1 passed, 1 failed, 1 no test." in output
    assert report.number in output
    assert world.reliability(campaign) == pytest.approx(2 / 3 * 0.5)


def test_optional_columns_are_stored_and_others_do_not_move_the_figure(world, campaign, load):
    unit = create_unit(world.engineer, world.project, serial="007")
    name = campaign.default_test_type.name.upper()
    output = load(
        "date,outcome,test_type,serial,hours,cycles,notes,effectiveness\n"
        f"2024-01-01,pass,{name},007,1.5,3,Cold day,0.99\n"
    )
    run = Run.objects.get()
    assert (run.unit, run.hours, run.cycles, run.notes) == (unit, 1.5, 3, "Cold day")
    assert run.extra == {"effectiveness": "0.99"}
    assert "Kept with each run but not interpreted: effectiveness." in output
    assert world.reliability(campaign) == pytest.approx(2 / 3)


def test_a_failure_can_name_its_report(world, load):
    report = world.file()
    load(f"date,outcome,problem\n2024-01-02,fail,{report.number}\n")
    assert Run.objects.get().problem == Problem.objects.get() == report


def test_every_unreadable_cell_is_named(refusal):
    message = refusal(
        "date,outcome,hours\n2024-01-01,fail,\n2024-02-30,pass,1\n2024-01-03,maybe,-1\n"
    )
    assert message.startswith("Nothing was imported.")
    assert places(message) == [(3, "date"), (4, "outcome"), (4, "hours")]


def test_every_row_that_the_records_refuse_is_named(refusal):
    message = refusal(
        "date,outcome,test_type,unit,problem\n"
        "2024-01-01,fail,,,\n"
        "2024-01-02,pass,Shaker,X9,\n"
        "2024-01-03,fail,,,LV-999\n"
        "2999-01-01,pass,,,\n"
    )
    assert places(message) == [(3, "test_type"), (3, "unit"), (4, "problem"), (5, "date")]
    assert all(word in message for word in ("Shaker", "X9", "LV-999", "future"))


def test_a_long_list_of_faults_is_cut_and_counted(refusal):
    message = refusal("date,outcome\n" + "2024-01-01,maybe\n" * 130)
    assert len(places(message)) == 100
    assert message.endswith("... and 30 more.")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"user": "viewer"}, "a role other than Viewer"),
        ({"user": "outsider"}, "no project “LV”"),
        ({"user": "nobody"}, "no active account named “nobody”"),
        ({"project": "XX"}, "no project “XX”"),
        ({"campaign": "XX"}, "no campaign “XX”. It has: QUAL."),
    ],
)
def test_the_wrong_person_or_place_is_refused(refusal, options, said):
    assert said in refusal(LOG, **options)


def test_a_missing_file_is_named(refusal):
    assert "runs.csv" in refusal(None)


def test_a_dry_run_counts_and_saves_nothing(campaign, load):
    before = traces(campaign)
    assert load(LOG, "--dry-run").startswith("Would import 3 runs")
    assert traces(campaign) == before


def test_importing_again_adds_only_new_rows(campaign, load):
    load(LOG)
    before = traces(campaign)
    assert "Rows skipped as already imported: 3." in load(LOG)
    assert traces(campaign) == before

    assert load(LOG + "2024-01-01,pass\n").startswith("Imported 1 run into")
    assert campaign.runs.count() == 4


def test_an_unclear_file_needs_its_encoding_and_date_order(load, refusal):
    log = "date,outcome,notes\n04/06/2021,pass,Утечка\n".encode("cp1251")
    assert "--encoding" in refusal(log)
    assert "--date-order" in refusal(log, "--encoding", "cp1251")
    load(log, "--encoding", "cp1251", "--date-order", "dmy")
    assert Run.objects.values_list("date", "notes").get() == (datetime.date(2021, 6, 4), "Утечка")


def test_one_fault_in_a_row_does_not_hide_another(world, tmp_path):
    (log := tmp_path / "runs.csv").write_text("date,outcome,unit\n2999-01-01,pass,NOWHERE\n")
    with pytest.raises(TableError) as refusal:
        import_runs(world.engineer, world.campaign("TWO"), read_run_rows(log))
    assert ["future" in fault for fault in refusal.value.faults] == [True, False]


def test_the_options_for_another_trackers_file(world, tmp_path):
    def run(text, *options):
        (path := tmp_path / "old.csv").write_text(f"What,When,Type\n{text}")
        where = ["--project", "LV", "--user", "engineer"]
        call_command("import", "problems", str(path), *where, *options, stdout=StringIO())

    mapped = ["--map", "title=What", "--map", "date_identified=When", "kind=Type"]
    with pytest.raises(CommandError, match="Line 2"):
        run("Leak,2024-01-01,F\n", *mapped, "--errors", str(tmp_path / "faults.csv"))
    assert "2,Type," in (tmp_path / "faults.csv").read_text()
    run("Leak,2024-01-01,F\n", *mapped, "--value", "kind:F=failure", "--save-mapping", "Old")
    run(",2024-01-02,F\n", "--mapping", "Old", "--default", "title=Unnamed")
    assert set(Problem.objects.values_list("title", "kind")) == {
        ("Leak", "failure"),
        ("Unnamed", "failure"),
    }
