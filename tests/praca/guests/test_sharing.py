"""What a share shows, and how it changes."""

import re

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from praca.attachments.services import strike_attachment
from praca.common.errors import Forbidden, Refused, Stale
from praca.guests import services
from praca.journal.models import Entry
from praca.problems import services as problems
from praca.problems.models import ProblemQuerySet
from tests.praca.attachments.files import attach, photo
from tests.praca.guests.records import guest, share
from tests.praca.printing.reading import Printed
from tests.world import api, browser, fresh, version

REPORT = "/projects/LV/problems/LV-0001/"
ROUTE = f"/api/v1{REPORT}"
WORDS = {
    "B": "It leaked.",
    "C": "A sharp edge on the bore.",
    "D": "The seal can be replaced.",
    "E": "Chamfer the bore.",
    "F": "Retested.",
    "G": "assurance_manager",
}


def test_a_share_gives_sections_a_and_b_by_default(world):
    supplier, _ = guest(world), world.analyse(world.file(location="Cell 2"))
    world.file(title="Another")
    made = api(world.engineer).post(f"{ROUTE}shares/", {"user": "supplier"})
    assert (made.status_code, made.json()["sections"], made.json()["files"]) == (
        201,
        ["A", "B"],
        [],
    )
    report = api(supplier).get(ROUTE).json()
    assert (report["location"], report["description"]) == ("Cell 2", "It leaked.")
    assert not {"root_cause", "disposition", "actions", "signatures"} & report.keys()
    listed = api(supplier).get("/api/v1/projects/LV/problems/").json()
    assert (listed["count"], listed["results"]) == (1, [report])


def test_no_filter_gives_away_a_hidden_section(world):
    supplier = guest(world)
    share(world, world.analyse(world.file()), supplier)

    def count(query):
        return api(supplier).get(f"/api/v1/projects/LV/problems/?{query}").json()["count"]

    assert (count("q=valve"), count("q=sharp")) == (1, 0)
    assert count("disposition=rework") == count("disposition=scrap")


def test_each_section_is_shown_only_if_it_is_chosen(world):
    supplier, problem = guest(world), world.advance(world.file(), "closed")
    shared = share(world, problem, supplier)
    for letter in ("A", *WORDS):
        services.change_share(world.sma, shared, version(problem), sections=letter)
        for text in (browser(supplier).get(REPORT).text, api(supplier).get(ROUTE).text):
            assert {each for each in WORDS if WORDS[each] in text} == {letter} - {"A"}


def test_the_pdf_holds_the_shared_parts_and_the_marking(world):
    world.project.marking = "Proprietary"
    world.project.save()
    supplier, problem = guest(world), world.file()
    files = [attach(world.engineer, problem, name=name) for name in ("given.txt", "kept.txt")]
    share(world, world.advance(problem, "closed"), supplier, "BDEFG", files[:1])
    printed = Printed(api(supplier).get(f"{ROUTE}pdf/").content)
    assert printed.lacks(*WORDS.values(), "given.txt", "kept.txt") == [WORDS["C"], "kept.txt"]
    assert all("Proprietary" in page for page in printed.pages)


def test_an_occurrence_tells_nothing_of_the_report_whose_plan_it_shares(world):
    supplier, first = guest(world), world.analyse(world.file())
    second = world.occurrence(first)
    share(world, second, supplier, "ABCDEFG")
    address = second.get_absolute_url()
    for response in (browser(supplier).get(address), api(supplier).get(f"/api/v1{address}")):
        assert WORDS["C"] in response.text
        assert "LV-0001" not in response.text and WORDS["E"] not in response.text


def test_files_are_shared_one_by_one(world):
    text = {"description": "![a](given.jpg) ![b](kept.jpg)", "markdown": ["description"]}
    supplier, problem = guest(world), world.file(**text)
    given, kept = (attach(world.engineer, problem, photo(), n) for n in ("given.jpg", "kept.jpg"))
    share(world, problem, supplier, files=[given])
    page, token = browser(supplier), api(supplier)

    def statuses(file):
        part = f"attachments/{file.pk}/"
        found = [page.get(f"{REPORT}{part}{way}") for way in ("", "photo/", "thumbnail/")]
        found += [token.get(f"{ROUTE}{part}{way}") for way in ("", "download/")]
        for response in found:
            response.getvalue()
        return {response.status_code for response in found}

    assert (statuses(given), statuses(kept)) == ({200}, {404})
    assert set(re.findall(r"attachments/(\d+)/", page.get(REPORT).text)) == {str(given.pk)}
    strike_attachment(world.engineer, given, version(problem), "The wrong valve.")
    assert statuses(given) == {404} and token.get(f"{ROUTE}attachments/").json()["count"] == 0


def test_what_cannot_be_shared(world):
    supplier, problem = guest(world), world.file()
    elsewhere = attach(world.engineer, world.file())
    for values in ({"sections": "AH"}, {"files": [elsewhere]}, {"user": world.viewer}):
        with pytest.raises(ValidationError):
            share(world, problem, **{"user": supplier} | values)
    with pytest.raises(Refused):
        share(world, problems.save_draft(world.sma, world.project, title="Mine"), supplier)
    with pytest.raises(Forbidden):
        services.share_report(world.member("reporter", "reporter"), problem, supplier)
    share(world, problem, supplier)
    with pytest.raises(ValidationError, match="already"):
        share(world, problem, supplier)


def test_a_restriction_holds_when_sharing_and_on_each_read(world, monkeypatch):
    supplier, problem = guest(world), world.file()
    share(world, problem, supplier)
    guests = [supplier, guest(world, "customer")]

    def from_guests(self, user):
        return self.none() if user in guests else self

    monkeypatch.setattr(ProblemQuerySet, "not_restricted_from", from_guests)
    assert browser(supplier).get(REPORT).status_code == 404
    assert "LV-0001" not in browser(supplier).get("/").text
    with pytest.raises(ValidationError, match="restricted"):
        share(world, problem, guests[1])


def test_a_share_is_changed_and_ended_with_history_and_breaks_no_signature(world):
    supplier, problem = guest(world), world.file()
    file = attach(world.engineer, problem)
    problem = world.advance(problem, "closed")
    shared, member = share(world, problem, supplier), api(world.sma)
    address, seen = f"{ROUTE}shares/{shared.pk}/", version(problem)
    body = {"sections": ["C"], "files": [file.pk]}
    changed = member.patch(address, body, headers={"If-Match": str(seen)}).json()
    assert (changed["sections"], changed["files"]) == (["A", "C"], [file.pk])
    with pytest.raises(Stale):
        services.change_share(world.engineer, shared, seen, sections="ABCDE")
    assert member.post(f"{address}end/", {"reason": "Done."}).json()["ended"]
    assert member.post(f"{address}end/").status_code == 409
    assert api(supplier).get(ROUTE).status_code == 404
    latest = Entry.objects.about(problem).values_list("action", flat=True)[:4]
    assert [*latest] == ["share.ended", "shared_file.added", "share.changed", "share.added"]
    assert fresh(problem).content_version == problem.content_version
    assert share(world, problem, supplier).files == []


def test_a_voided_report_says_so(world):
    supplier, problem = guest(world), world.file()
    share(world, problem, supplier, "ABG")
    world.advance(problem, "void")
    assert api(supplier).get(ROUTE).json()["state"] == "void"
    assert "Twice." not in browser(supplier).get(REPORT).text


def test_a_member_sees_it_as_the_guest_does(world):
    supplier, problem = guest(world), world.analyse(world.file())
    shared = share(world, problem, supplier, "AD", [attach(world.engineer, problem)])
    address = f"{REPORT}shares/{shared.pk}/preview/"

    def parts(response):
        return response.text.partition('id="A"')[2].partition('id="timeline"')[0].split()

    assert "log.txt</a>" in "".join(theirs := parts(browser(supplier).get(REPORT)))
    assert parts(browser(world.viewer).get(address)) == theirs
    services.end_share(world.sma, shared)
    assert browser(world.viewer).get(address).status_code == 404


def test_more_shares_take_no_more_queries_in_a_guests_lists(world):
    supplier = guest(world)
    page, token = browser(supplier), api(supplier)

    def queries():
        share(world, world.file(), supplier)
        page.get("/")
        with CaptureQueriesContext(connection) as made:
            page.get("/")
            token.get("/api/v1/projects/LV/problems/")
        return len(made)

    assert queries() == queries()
