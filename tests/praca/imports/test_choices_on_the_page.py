"""Choices that last from one upload to the next, and cells mended in the preview."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from praca.imports import tasks
from praca.imports.models import Mapping, Upload
from tests.praca.exchange.books import xlsx
from tests.praca.imports.loading import load, refused
from tests.world import browser

NEW = "/projects/LV/uploads/new/"
LOG = "What,When,Status,Where\nLeak,04/06/2021,Shipped,Bay\n"
CHOSEN = {
    "columns": {"title": "What", "date_identified": "When", "location": "Where"},
    "date_order": "dmy",
    "values": {"state": {"Shipped": "closed"}},
    "defaults": {"kind": "failure"},
}


class Page:
    def __init__(self, world, user=None):
        self.client = browser(user or world.engineer)

    def upload(self, content, url=NEW, name="log.csv", kind="problems"):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        self.url = self.client.post(url, {"kind": kind, "file": file}).url
        return self.checked()

    def checked(self):
        tasks.sweep()
        return Upload.objects.get(pk=self.url.split("/")[-2])

    def press(self, button, typed=()):
        context = self.client.get(self.url).context
        shown = {each.name: each.value() or "" for each in context["form"]}
        sent = shown | dict(typed) | {"version": context["upload"].version, button: ""}
        return self.client.post(self.url, sent).url


@pytest.fixture
def page(world):
    return Page(world)


def test_the_last_imports_choices_are_preselected_and_named(world, page):
    load(world, "problems", LOG, answers={"doubtful": "add"}, **CHOSEN)
    longer = (
        "Who,What,When,Status,Where\n,Leak,04/06/2021,Shipped,Bay\nQA,Dent,05/06/2021,Shipped,\n"
    )
    upload = page.upload(longer)
    assert upload.choices == CHOSEN
    assert "1 report into LV: 0 open, 1 closed" in upload.review["summary"]
    (said,) = (note for note in upload.review["notes"] if "Preselected as for Import 1" in note)
    assert 'title from "What"' in said and 'as "failure"' in said
    page.press("afresh")
    assert page.checked().choices == {}
    assert page.upload("title,date\nBurr,2021-01-01\n").choices == {}


def test_the_sheet_is_preselected_too(world, page):
    rows = [["title", "date"], ["Leak", "2021-06-04"]]
    load(world, "problems", xlsx(Draft=rows, Final=rows), sheet="Final")
    upload = page.upload(xlsx(Draft=rows, Final=[*rows, ["Dent", "2021-06-05"]]), name="log.xlsx")
    assert (upload.choices, upload.review["added"]) == ({"sheet": "Final"}, 1)


def test_what_is_on_screen_survives_uploading_again(page):
    page.upload(LOG)
    typed = {"column.title": "What", "column.date_identified": "When", "date_order": "mdy"}
    again = page.press("again", typed)
    upload = page.upload(LOG.replace("When", "Date"), again, "corrected.csv")
    assert upload.review["preview"]["rows"][0][1:3] == ["Leak", "2021-04-06"]


def test_what_is_on_screen_is_saved_as_the_mapping(page):
    page.upload(LOG)
    naming = page.press("save_mapping", {"column.title": "What", "default.kind": "failure"})
    page.client.post(naming, {"name": "Old tracker"})
    saved = Mapping.objects.get().choices
    assert saved == {
        "columns": {"title": "What", "state": "Status"},
        "defaults": {"kind": "failure"},
    }


def test_a_bad_cell_is_mended_in_the_preview_and_the_summary_says_so(world, page):
    upload = page.upload("title,date\nLeak,2021-06-04\nDent,next week\nBurr,\n")
    assert [tuple(each[key] for key in ("line", "text")) for each in upload.review["cells"]] == [
        (3, "next week"),
        (4, ""),
    ]
    page.press("check", {"cell.0": "2021-06-11"})
    assert page.checked().review["fault_count"] == 1
    page.press("check", {"cell.1": "2021-06-12"})
    assert page.checked().state == "ready"
    page.press("commit")
    summary = page.checked().result.summary
    assert 'line 3, date, from "next week" to "2021-06-11"' in summary
    dates = world.project.problems.order_by("sequence").values_list("date_identified", flat=True)
    assert [each.day for each in dates] == [4, 11, 12]
    assert page.upload("title,date\nLeak,2021-06-04\nRust,2021-06-20\n").choices == {}


@pytest.mark.parametrize("cells", [{"9": {"date": "x"}}, {"two": {"date": "x"}}, {"2": {"no": ""}}])
def test_a_cell_that_is_not_there_is_refused(world, cells):
    (fault,) = refused(world, "problems", "title,date\nLeak,2021-06-04\n", cells=cells)
    assert "no cell to mend" in fault.cause


def test_a_project_zip_has_nothing_to_choose(world):
    page = Page(world, world.admin)
    page.upload(b"No ZIP", kind="project")
    shown = page.client.get(page.url).text
    assert "how it is read" not in shown.lower() and "Upload it again" in shown


def test_a_project_zip_that_is_too_large_is_not_to_be_split(world, monkeypatch, tmp_path):
    monkeypatch.setattr("praca.exchange.decoding.MAX_BYTES", 3)
    (path := tmp_path / "lv.zip").write_bytes(b"Large")
    with path.open("rb") as file:
        shown = browser(world.admin).post(NEW, {"kind": "project", "file": file}).text
    assert "back up its site" in shown and "Split it" not in shown
    with pytest.raises(CommandError, match="back up its site"):
        call_command("import", "project", path, "--project", "LV", "--user", "admin")


def test_the_imports_page_names_its_choices_as_the_form_did(world, page):
    record, _ = load(world, "problems", LOG, answers={"doubtful": "add"}, **CHOSEN)
    shown = dict(page.client.get(record.get_absolute_url()).context["how_read"])
    assert 'Date identified from "When"' in shown.pop("Columns").splitlines()
    assert shown == {
        "Date order": "Day, month, year",
        "Values": 'State: "Shipped" as Closed elsewhere',
        "Where blank": "Nonconformance or failure: Failure",
        "Rows that may be there already": "Are new: add them",
    }
