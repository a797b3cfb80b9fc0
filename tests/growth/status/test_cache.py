"""The status of a large project, which a job keeps. Here any project with a report is large."""

import datetime
import json
import zlib

import pytest
from django.utils import timezone

from growth.status import cache, issued_files, selectors
from growth.status.assessment import fingerprint
from growth.status.groupings import GROUPINGS, behind, counted, quarter_of
from growth.status.models import IssuedReport, KeptFile, KeptStatus
from growth.status.scope import Scope
from growth.status.services import add_milestone, issuing
from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.journal.models import Entry
from praca.journal.values import canonical
from praca.problems import services as problems
from tests.growth.status.desk import PAGES
from tests.world import browser, day, proof


@pytest.fixture
def asked(monkeypatch):
    """The messages that wait for a worker."""
    messages = []
    monkeypatch.setattr(selectors, "MOST_REPORTS_LIVE", 0)
    monkeypatch.setattr(cache, "REST", 0)
    monkeypatch.setattr(cache, "enqueue_after_commit", lambda _, *ids: messages.append(ids))
    return messages


def work(asked):
    while asked:
        cache.keep(*asked.pop(0))


@pytest.fixture
def client(world, desk, asked):
    """A viewer of a ready project whose status is kept."""
    desk.met()
    world.advance(world.file(), "void")
    desk.settle()
    client = browser(world.viewer)
    first = client.get(PAGES).text
    assert "has not been computed yet" in first
    assert "Ready" not in first
    work(asked)
    return client


def poll(client, url, shown):
    return client.get(url, headers={"HX-Request": "true", "X-Seen": shown.context["seen"]})


@pytest.mark.parametrize("url", [PAGES, "/status/"])
def test_a_kept_ready_is_withheld_from_the_first_write_until_the_job_has_run(
    world, client, asked, url
):
    assert "Ready<" in client.get(url).text
    assert not asked
    world.file()
    stale = client.get(url)
    assert "Ready<" not in stale.text
    assert "Not current" in stale.text
    assert 'hx-trigger="every 2s"' in stale.text
    assert poll(client, url, stale).status_code == 204
    work(asked)
    fresh = poll(client, url, stale).text
    assert "Not ready" in fresh
    assert "1 report not yet dispositioned" in fresh
    assert "Not current" not in fresh


def test_a_new_day_puts_it_behind_and_it_says_its_time(client, monkeypatch):
    tomorrow = timezone.localdate() + datetime.timedelta(days=1)
    monkeypatch.setattr(timezone, "localdate", lambda *_: tomorrow)
    time = KeptStatus.objects.get().brief["time"]
    for url in (PAGES, f"{PAGES}trends/quarters/", f"{PAGES}?all=Blockers"):
        shown = client.get(url).text
        assert f"as of {time}" in shown
        assert "Ready<" not in shown


def test_the_kept_pages_are_those_of_a_small_project(world, desk, client, asked, monkeypatch):
    item = desk.item("PUMP")
    world.file(title="<b>Bold</b>", item=item)
    urls = [f"{PAGES}{rest}" for rest in ("", "trends/quarters/", "?item=PUMP", "?all=Blockers")]

    def shown():
        pages = (client.get(url, headers={"HX-Request": "true"}).text for url in urls)
        return [page.split() for page in pages]

    shown()
    work(asked)
    kept = shown()
    assert "&lt;b&gt;Bold" in " ".join(kept[2])
    assert b"<svg" in client.get(f"{PAGES}charts/quarterly.svg").content
    assert client.get(f"{PAGES}charts/none.svg").status_code == 404
    monkeypatch.setattr(selectors, "MOST_REPORTS_LIVE", 1000)
    assert shown() == kept


def test_the_api_takes_the_kept_status_only_while_it_is_current(world, desk, client, monkeypatch):
    computed = selectors.read_status(Scope(world.project))[1]
    with monkeypatch.context() as patch:
        patch.delattr(selectors, "read_status")
        assert selectors.live_status(Scope(world.project)) | {"time": 0} == computed | {"time": 0}
    report = world.file()
    assert desk.blockers() == {("no_disposition", report.number)}
    assert not desk.api.get("/api/v1/overview/").json()["results"][0]["ready"]


def test_many_askings_make_one_job_and_then_it_rests(world, client, asked, monkeypatch):
    monkeypatch.setattr(cache, "REST", 10**5)
    world.file()
    assert not asked
    for _ in range(3):
        client.get(PAGES)
    cache.keep(*asked.pop())
    world.file()
    work(asked)
    assert KeptStatus.objects.get().turn == 2
    assert "Not current" in client.get(PAGES).text
    assert not asked


def test_a_job_taken_for_lost_does_not_overwrite_a_later_one(world, client, asked, monkeypatch):
    compute = cache._computed

    def slowly(ids):
        values = compute(ids)
        monkeypatch.setattr(cache, "_computed", compute)
        world.file()
        client.get(PAGES)
        assert not asked
        KeptStatus.objects.update(held_until=timezone.now())
        client.get(PAGES)
        work(asked)
        return values

    world.file()
    client.get(PAGES)
    monkeypatch.setattr(cache, "_computed", slowly)
    work(asked)
    assert "2 reports not yet dispositioned" in client.get(PAGES).text


def test_a_failed_job_is_told_and_tried_again_later(world, client, asked, monkeypatch):
    world.file()
    stale = client.get(PAGES)
    with monkeypatch.context() as patch:
        patch.delattr(selectors, "read_status")
        work(asked)
    assert "The job that updates it failed" in poll(client, PAGES, stale).text
    assert not asked
    KeptStatus.objects.update(held_until=timezone.now())
    client.get(PAGES)
    work(asked)
    assert "✗ Not ready" in client.get(PAGES).text


def test_a_write_just_before_the_lock_is_not_missed_by_an_issued_report(world, desk, monkeypatch):
    desk.met()
    report, writing = world.advance(world.file(), "void"), issuing.writing

    def after(write):
        monkeypatch.setattr(issuing, "writing", lambda *args: (write(), writing(*args))[1])

    after(lambda: problems.add_comment(world.engineer, report, "Noted."))
    issued = desk.issue()
    last = Entry.objects.get(chain=world.project.pk, sequence=issued.journal_length)
    assert last.row_type == "problems.comment"
    after(world.file)
    with pytest.raises(Refused, match="has changed since you read it"):
        desk.issue()
    assert IssuedReport.objects.count() == 1


def test_a_milestone_is_held_by_a_blocker_outside_the_sample(world, desk, monkeypatch):
    desk.met()
    add_milestone(world.sma, world.project, name="FRR", kind="flight_readiness", date=day(9))
    desk.settle()
    monkeypatch.setattr(selectors, "_SAMPLE", 0)
    assert selectors.milestone_status(world.project)["milestones"][0]["clear"]
    world.file()
    assert not selectors.milestone_status(world.project)["milestones"][0]["clear"]


def test_reading_only_a_bars_candidates_loses_none_of_its_reports(world):
    world.advance(world.file(), "closed", date=day(100))
    world.file(date_identified=day(200))
    scope = Scope(world.project)
    facts = selectors.facts_of(scope)
    for by, grouping in GROUPINGS.items():
        for report in counted(facts):
            for group in grouping.of(report, facts["date"]):
                bar = {"by": by, "group": group, "quarter": quarter_of(grouping.dated_by(report))}
                narrowed, whole = selectors.reports_behind(scope, **bar)[1], behind(facts, **bar)[1]
                assert [r["number"] for r in narrowed] == [r["number"] for r in whole]


@pytest.fixture
def very_large(monkeypatch):
    monkeypatch.setattr(selectors, "MOST_REPORTS_IN_PROCESS", 0)


def test_a_very_large_project_is_issued_from_what_the_job_kept(
    world, desk, very_large, client, monkeypatch
):
    afresh = issued_files.read_files(Scope(world.project))
    with monkeypatch.context() as patch:
        for module in (selectors, issued_files):
            patch.delattr(module, "read_status")
        report = desk.issue()
    for name, (_, packed) in afresh.files.items():
        expected = json.loads(zlib.decompress(packed)) | {"time": 0}
        assert json.loads(report.read(name)) | {"time": 0} == expected
    assert report.ready and findings() == []


def test_kept_files_are_never_issued_once_the_records_have_moved(world, desk, very_large, client):
    scope = Scope(world.project)
    seen = fingerprint(selectors.live_status(scope))
    world.file()
    assert KeptFile.objects.count() == 3 and not issued_files.kept_files(scope)
    with pytest.raises(Refused, match="has changed since you read it"):
        issuing.issue(world.sma, scope, proof(world.sma), seen)
    # A request that finds it behind keeps what it computed.
    assert not selectors.live_status(scope)["ready"] and issued_files.kept_files(scope)
    first, second = desk.issue(), desk.issue()
    assert (first.ready, json.loads(second.read("baseline.json"))["number"]) == (False, "LV-S002")


@pytest.mark.parametrize("size", [0, 1, 1000, 2001])
def test_a_file_written_in_pieces_is_the_canonical_text(size):
    content = {
        "z": [{"é": n} for n in range(size)],
        "b": {str(n): [n] for n in range(size)},
        "a": None,
    }
    assert "".join(issued_files.canonical_pieces(content)) == canonical(content)


def test_files_that_a_job_replaces_just_before_the_lock_are_read_again(
    world, desk, very_large, client, monkeypatch
):
    writing = issuing.writing

    def after_they_went(*arguments):
        KeptFile.objects.all().delete()
        return writing(*arguments)

    monkeypatch.setattr(issuing, "writing", after_they_went)
    assert json.loads(desk.issue().read("inputs.json"))["reports"] and findings() == []
