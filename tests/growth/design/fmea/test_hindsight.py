"""An import needs a reason for whatever a form needs one for."""

import io

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from growth.design.fmea import services
from growth.design.fmea.models import FailureMode
from growth.design.fmea.summary import fmea_summary
from praca.audit.verify import findings
from praca.imports.models import Mapping, Upload
from praca.journal.models import Entry
from tests.growth.design.bench import duplicate
from tests.growth.design.fmea.bench import accept, critical, edit, failure, item, mode, standing
from tests.praca.imports.loading import load, refused
from tests.world import api, browser, day, fresh

HEADER = "item,mode,identified_on,also known as,criticality\n"
OLDER = HEADER + "LV,Leak,2024-01-02,,3\n"
FORESEEN = "LV-0001 would then count as foreseen."
WHY = "From the design review."


def reason_kept():
    return Entry.objects.filter(action="failure_mode.imported").first().reason


@pytest.mark.parametrize("first_fmea", [True, False])
@pytest.mark.parametrize("row", ["LV,Leak,2024-01-02,,", "PUMP,Drip,2024-01-02,leak,"])
def test_an_import_that_clears_not_foreseen_needs_a_reason(world, row, first_fmea):
    item(world, "PUMP")
    if not first_fmea:
        mode(world, "Rub")
    report = failure(world)
    for answers in ({}, {"reason": " "}):
        (fault,) = refused(world, "fmea", HEADER + row, answers=answers)
        assert fault.cause == f"{FORESEEN} Say why with --reason."
    record, _ = load(world, "fmea", HEADER + row, answers={"reason": WHY})
    assert FORESEEN in record.summary and reason_kept() == f"Import 1. {WHY}"
    assert (standing(world, report)[0], findings()) == ("foreseen", [])
    assert load(world, "fmea", f"{HEADER}{row}\n\n")[0] is None


def test_an_import_that_clears_nothing_needs_none(world):
    report, void, twin = failure(world), failure(world, "Rub"), failure(world, "Crack")
    world.advance(void, "void")
    duplicate(world, twin, report)
    rows = "LV,Leak,2024-01-10,,\nLV,Rub,2024-01-02,,\nLV,Crack,2024-01-02,,\nLV,Fire,,,"
    assert load(world, "fmea", HEADER + rows)[0].added == 4
    assert (standing(world, report)[0], reason_kept()) == ("added_later", "Import 1.")


def test_an_import_cannot_quietly_bring_back_a_retired_wording(world):
    services.retire_mode(world.engineer, mode(world), 1, "Welded shut.")
    FailureMode.objects.update(retired_on=day(8))
    failure(world)
    assert FORESEEN in refused(world, "fmea", HEADER + "LV,Drip,2024-01-02,Leak,")[0].cause


def test_taking_a_failure_from_a_critical_item_needs_a_reason_by_every_way(world):
    pump, leak = item(world, "PUMP"), accept(world, critical(world))
    rub = mode(world, "Rub", pump)
    failure(world, on=pump)
    taken, row = "LV-0001 would then no longer count against a critical item", "PUMP,Leak,,,4"
    assert taken in refused(world, "fmea", HEADER + row)[0].cause
    with pytest.raises(ValidationError, match=taken):
        services.add_mode(world.engineer, world.project, item=pump, name="Leak")
    with pytest.raises(ValidationError, match=taken):
        edit(world, rub, other_names="Leak")
    assert fmea_summary(world.project)["failed_since_total"] == 1
    load(world, "fmea", HEADER + row, answers={"reason": WHY})
    assert fmea_summary(world.project)["failed_since_total"] == 0 and fresh(leak).accepted_on


def test_an_import_changes_no_accepted_item(world):
    leak = accept(world, critical(world))
    record, said = load(world, "fmea", OLDER, answers={"reason": WHY})
    assert record is None and "left unchanged" in said
    assert (fresh(leak).criticality, fresh(leak).version) == ("1", leak.version)


def test_the_reason_by_the_command_is_not_saved_with_a_mapping(world, tmp_path):
    failure(world)
    (path := tmp_path / "fmea.csv").write_text(OLDER)
    command = ("import", "fmea", path, "--project=LV", "--user=engineer")
    for options in ((), ("--dry-run",)):
        with pytest.raises(CommandError, match="Say why with --reason"):
            call_command(*command, *options)
    call_command(*command, "--reason", WHY, "--save-mapping=Ours", stdout=io.StringIO())
    assert WHY in reason_kept() and "answers" not in Mapping.objects.get().choices


@pytest.fixture
def upload(world, settings, tmp_path, django_capture_on_commit_callbacks):
    """Sends a request about the file, and runs the job that it queues."""
    settings.ATTACHMENTS = tmp_path
    failure(world)

    def send(method, *arguments, **options):
        with django_capture_on_commit_callbacks(execute=True):
            assert method(*arguments, **options).status_code in (202, 302)
        return Upload.objects.get()

    return send


def test_the_reason_in_the_browser(world, upload):
    client, file = browser(world.engineer), SimpleUploadedFile("fmea.csv", OLDER.encode())
    url = upload(client.post, "/projects/LV/uploads/new/", {"kind": "fmea", "file": file})
    page = client.get(url := url.get_absolute_url())
    assert f"{FORESEEN} Say why below." in page.text
    typed = {each.name: each.value() or "" for each in page.context["form"]}
    typed["answer.reason"] = WHY
    assert upload(client.post, url, typed | {"version": 1}).state == "ready"
    assert upload(client.post, url, typed | {"version": 2, "commit": ""}).state == "done"
    assert WHY in reason_kept()


def test_the_reason_by_the_api_and_a_failure_filed_after_the_preview(world, upload):
    client, file = api(world.engineer), SimpleUploadedFile("fmea.csv", OLDER.encode())
    report, uploads = world.project.problems.get(), "/api/v1/projects/LV/uploads/"
    world.edit(report, failure_mode="")
    made = upload(client.post, uploads, {"kind": "fmea", "file": file}, format="multipart")
    assert made.state == "ready"
    world.edit(report, failure_mode="Leak")
    url = f"{uploads}{made.pk}/"
    assert upload(client.post, f"{url}commit/", HTTP_IF_MATCH='"1"').state == "faulty"
    upload(client.patch, url, {"choices": {"answers": {"reason": WHY}}}, HTTP_IF_MATCH='"1"')
    assert upload(client.post, f"{url}commit/", HTTP_IF_MATCH='"2"').state == "done"
    assert WHY in reason_kept()
