"""A test log that is kept up in a spreadsheet, and imported again and again."""

import csv
import io
import random
from collections import Counter
from contextlib import suppress

import pytest

from growth import services as growth
from praca.audit.verify import findings
from praca.exchange.errors import TableError
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.projects.services import create_unit
from tests.praca.imports.loading import load, refused
from tests.world import day, proof, version

HEAD = "Date,Result,Duration,Comment\n"
LOG = (
    HEAD + "2024-01-01,pass,1,Cold\n2024-01-02,pass,2,\n2024-01-02,pass,2,\n2024-01-04,pass,4,Hot\n"
)


@pytest.fixture
def campaign(world):
    return world.campaign()


def into(**answers):
    return {"answers": {"campaign": "QUAL", **answers}}


def stored(campaign, *names):
    return list(campaign.runs.order_by("number").values_list(*names))


def test_another_mapping_and_a_new_column_add_only_the_new_row(world, campaign):
    load(world, "runs", LOG, columns={"hours": "Duration"}, **into())
    head, *rows = LOG.splitlines()
    later = "\n".join([f"{head},Operator", *(f"{row},bench 1" for row in rows)])
    _, said = load(world, "runs", later + "\n2024-01-02,pass,2,,bench 1\n", **into())
    assert "Imported 1 run " in said and "already imported: 4" in said
    assert stored(campaign, "hours") == [(1,), (2,), (2,), (4,), (None,)]


def test_an_edited_comment_is_shown_and_then_updates_its_run(world, campaign):
    load(world, "runs", LOG, **into())
    edited = LOG.replace("Hot", '"Hot, 80 C"')
    record, said = load(world, "runs", edited, **into())
    assert record is None and "left as they are here: Run 4" in said
    record, _ = load(world, "runs", edited, **into(changed="update"))
    assert (record.added, stored(campaign, "notes")[3]) == (0, ("Hot, 80 C",))
    assert load(world, "runs", edited, **into(changed="update"))[0] is None
    assert findings() == []


def test_a_changed_outcome_needs_an_answer_and_goes_the_way_of_any_correction(world, campaign):
    load(world, "runs", LOG, **into())
    failed = LOG.replace("04,pass", "04,fail")
    (fault,) = refused(world, "runs", failed, **into())
    assert fault.line == 5 and 'is Run 4, but has changed (outcome was "pass"' in fault.cause
    load(world, "runs", failed, **into(changed="update"))
    assert stored(campaign, "outcome", "problem__number")[3] == ("fail", "LV-0001")
    for _ in range(2):
        _, said = load(world, "runs", LOG, **into(changed="update"))
        assert "for S&MA" in said
    assert (campaign.change_requests.count(), campaign.runs.filter(outcome="fail").count()) == (
        1,
        1,
    )


def test_a_moved_date_is_in_doubt_unless_the_row_has_an_identifier(world, campaign):
    load(world, "runs", LOG, **into())
    moved = LOG.replace("01-04", "01-05")
    (fault,) = refused(world, "runs", moved, **into())
    assert "may be Run 4 of 2024-01-04" in fault.cause
    assert load(world, "runs", moved, **into(doubtful="skip"))[0] is None
    assert load(world, "runs", moved, **into(doubtful="skip", except_lines="5"))[0].added == 1
    assert (
        "nothing about it"
        in refused(world, "runs", moved, **into(doubtful="add", except_lines="2"))[0].cause
    )

    other, named = (
        world.campaign("B"),
        "Run no,Date,Result,Notes\nT1,2024-01-01,pass,a\nT2,2024-01-02,pass,b\n",
    )
    load(world, "runs", named, **into(campaign="B"))
    load(world, "runs", named.replace("01-02", "01-03"), **into(campaign="B", changed="skip"))
    assert other.runs.count() == 2


def test_another_benchs_log_of_the_same_days(world, campaign):
    load(world, "runs", LOG, **into())
    other = HEAD + "2024-01-01,pass,7,Rig B\n2024-01-09,pass,8,Rig B\n"
    assert [fault.line for fault in refused(world, "runs", other, **into())] == [2]
    load(world, "runs", other, **into(doubtful="add"))
    load(world, "runs", other + "2024-01-04,pass,9,Rig B\n", **into())
    load(world, "runs", LOG + "2024-01-01,pass,5,Late\n", **into())
    assert campaign.runs.count() == 8


def test_a_second_shift_is_told_apart_by_its_time_of_day(world, campaign):
    for time in ("09:00", "21:00"):
        load(world, "runs", f"date,outcome\n2024-01-01 {time},pass\n", **into())
    assert campaign.runs.count() == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [(" 09:00", " 10:00"), (",T", ",Test-"), (",A", ",B"), ("9:00,pass,T", "8:00,pass,")],
)
def test_a_whole_column_rewritten_is_in_doubt(world, campaign, old, new):
    for serial in "AB":
        create_unit(world.engineer, world.project, world.project.root_item, serial=serial)
    log = "Date,Result,Run,Serial\n" + "".join(f"{day(n)} 09:00,pass,T{n},A\n" for n in (1, 2, 3))
    load(world, "runs", log, **into())
    with suppress(TableError):  # Either it asks, or it knows them.
        load(world, "runs", log.replace(old, new), **into())
    assert campaign.runs.count() == 3


def test_a_named_log_adds_rows_that_would_pass_for_anothers(world, campaign):
    load(world, "runs", LOG, **into())
    other = LOG.replace("04,pass", "04,fail")
    assert "--series" in refused(world, "runs", other, **into())[0].cause
    assert load(world, "runs", other, **into(series="Bench B"))[0].added == 4
    grown = other.replace("Cold", "Cool") + "2024-01-05,pass,1,\n"
    assert load(world, "runs", grown, **into(series="bench b"))[0].added == 1


def test_a_row_that_has_gone_is_named_and_puts_a_new_one_in_doubt(world, campaign):
    load(world, "runs", LOG, **into())
    without = LOG.replace("2024-01-04,pass,4,Hot\n", "")
    assert "counted until they are void: Run 4" in load(world, "runs", without, **into())[1]
    moved = without + "2024-01-09,pass,4,Date was wrong\n"
    assert "may be Run 4" in refused(world, "runs", moved, **into())[0].cause


def test_a_void_run_does_not_come_back(world, campaign):
    load(world, "runs", LOG, **into())
    run = campaign.runs.get(number=4)
    growth.void_run(world.engineer, run, version(run), "No test at all.")
    edited = LOG.replace("Hot", "Warm")
    assert load(world, "runs", edited, columns={"hours": "Duration"}, **into())[0] is None


class Log:
    """A sheet under random upkeep."""

    def __init__(self, chance):
        self.chance, self.rows, self.columns = chance, [], ["Date", "Result", "Duration", "Comment"]
        for _ in range(4):
            self.add_row()

    def add_row(self):
        chance = self.chance
        row = {"Date": str(day(chance.randint(1, 6))), "Result": "pass"}
        row |= {"Duration": chance.choice(["1", "2.5", ""]), "Comment": chance.choice(["", "ok"])}
        self.rows.append(row | dict.fromkeys(self.columns[4:], "x"))

    def sort(self):
        self.chance.shuffle(self.rows)

    def edit_comment(self):
        self.chance.choice(self.rows)["Comment"] = f"note {self.chance.random():.4f}"

    def change_result(self):
        self.chance.choice(self.rows)["Result"] = "fail"

    def add_column(self):
        self.columns.append(name := f"Extra {len(self.columns)}")
        for row in self.rows:
            row[name] = self.chance.choice(["", "left", "right"])

    def saved(self):
        columns = self.chance.sample(self.columns, len(self.columns))
        writer = csv.DictWriter(text := io.StringIO(), columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(self.rows)
        return text.getvalue()


@pytest.mark.parametrize("seed", range(8))
def test_any_upkeep_leaves_each_true_row_there_once(world, campaign, seed):
    log = Log(chance := random.Random(seed))
    steps = [
        log.add_row,
        log.add_row,
        log.sort,
        log.edit_comment,
        log.change_result,
        log.add_column,
    ]
    for turn in range(10):
        for step in chance.sample(steps, chance.randint(1, 2)) if turn else ():
            step()
        mapping = chance.choice([{}, {"hours": "Duration"}, {"notes": ""}])
        file = log.saved()
        try:
            load(world, "runs", file, columns=mapping, **into(changed="update"))
        except TableError as error:
            # No row was ever moved or replaced, so whatever is in doubt is there already.
            assert all("may be Run" in fault.cause for fault in error.parts)
            load(world, "runs", file, columns=mapping, **into(changed="update", doubtful="skip"))
        days = Counter(str(each) for (each,) in stored(campaign, "date"))
        assert days == Counter(row["Date"] for row in log.rows)
    failed = Counter(row["Date"] for row in log.rows if row["Result"] == "fail")
    assert Counter(str(run.date) for run in campaign.runs.filter(outcome="fail")) == failed


def test_the_first_file_again_is_compared_with_what_a_later_one_changed(world, campaign):
    load(world, "runs", LOG, **into())
    load(world, "runs", LOG.replace("Hot", "Warm"), **into(changed="update"))
    assert "left as they are here: Run 4" in load(world, "runs", LOG, **into())[1]


def test_a_failure_that_was_signed_into_a_pass_and_changed_back_counts_again(world, campaign):
    failed = LOG.replace("04,pass", "04,fail")
    load(world, "runs", failed, **into())
    load(world, "runs", LOG, **into(changed="update"))
    assert "so withdraw them: Run 4." in load(world, "runs", failed, **into())[1]
    growth.approve_change(world.sma, campaign.change_requests.get(), proof(world.sma))
    assert stored(campaign, "outcome")[3] == ("pass",)
    (fault,) = refused(world, "runs", failed, **into())
    assert 'is Run 4, but has changed (outcome was "pass", is "fail")' in fault.cause
    load(world, "runs", failed, **into(changed="update"))
    assert stored(campaign, "outcome")[3:] == [("fail",)] and findings() == []


def test_the_preview_of_corrections_says_which_will_wait(world, campaign):
    load(world, "runs", LOG.replace("04,pass", "04,fail"), **into())
    importer = Importer(world.engineer, world.project, "runs", Choices(**into(changed="update")))
    plan = importer.read("log.csv", LOG.replace("01,pass", "01,fail").encode()).check()
    assert plan.what.startswith("corrections to 2 runs in QUAL")
    waits = ["These corrections wait for S&MA’s signature before they count: Run 4."]
    assert [note for note in plan.notes if "S&MA" in note] == waits
    assert [line for line in importer.commit()[1] if "S&MA" in line] == waits
    assert campaign.change_requests.get().run.number == 4


def test_a_row_with_another_date_and_outcome_but_the_same_cells_is_in_doubt(world, campaign):
    load(world, "runs", LOG, **into())
    (fault,) = refused(world, "runs", LOG.replace("04,pass", "05,fail"), **into())
    assert (fault.line, "may be Run 4" in fault.cause) == (5, True)
