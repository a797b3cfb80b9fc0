"""The failure review board, and the actions, papers and prints of either board."""

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from praca.articles import services as articles
from praca.attachments.storage import path_of
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.inbox.rows import inbox_of
from praca.meetings.services import strike_meeting_file
from praca.printing.report import report_pdf
from praca.problems import services as problems
from praca.problems.sections import minutes_content
from praca.problems.services import actions
from praca.projects.services import create_unit
from tests.praca.actions.records import reschedule
from tests.praca.causes.records import cause
from tests.praca.meetings.records import close, find, paper, raised, review
from tests.praca.printing.reading import Printed
from tests.world import PASSWORD, api, browser, day, fresh, version


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    settings.ATTACHMENTS = tmp_path / "attachments"


def printed(world, meeting, what):
    return Printed(browser(world.viewer).get(f"{meeting.get_absolute_url()}{what}.pdf").content)


def test_any_open_report_goes_before_it_as_often_as_needed_and_is_not_held_up(world):
    problem = world.analyse(world.file())
    for state in ("analysis", "review", "action", "approval"):
        find(world, review(world, world.advance(problem, state)), f"Seen in {state}.")
    world.advance(problem, "closed")
    with pytest.raises(ValidationError, match="is closed"):
        review(world, problem)
    close(world, world.project.meetings.first(), "Agreed by telecon.")
    wanted = ("Seen in analysis.", "Seen in approval.", "Agreed by telecon.")
    page = browser(world.viewer).get(problem.get_absolute_url()).text
    assert (
        all(text in page for text in wanted) and Printed(report_pdf(problem)).lacks(*wanted) == []
    )
    assert api(world.viewer).get("/api/v1/search/?q=telecon").json()["count"] == 1
    assert findings() == []


def test_it_cannot_stand_in_for_the_material_review_board(world):
    problem = world.in_review(disposition="repair")
    meeting = review(world, problem)
    with pytest.raises(Refused, match="not waiting on the agenda"):
        world.vote(problem, world.sma)
    assert fresh(problem).awaits_board and world.convene(problem).agenda.count() == 1
    other, unit = world.file(), create_unit(world.engineer, world.project, serial="1")
    lines = articles.add_lines(world.engineer, other, [{"unit": unit}])
    decision = articles.propose(world.engineer, other, version(other), lines, "repair", "Sound.")
    with pytest.raises(Refused, match="material review board"):
        articles.put_before_board(world.sma, decision, version(decision), meeting)
    with pytest.raises(ValidationError, match="cannot be set"):
        problems.edit_meeting(world.sma, meeting, version(meeting), kind="material_review")


def test_a_report_is_on_an_agenda_once_and_can_be_taken_off(world):
    meeting = review(world, problem := world.file())
    with pytest.raises(ValidationError, match="already"):
        problems.add_to_agenda(world.sma, meeting, [problem])
    seen = version(meeting)
    find(world, meeting)
    with pytest.raises(Stale):
        problems.record_finding(world.sma, meeting.reviewed[0], seen, "Something else.")
    problems.take_off_agenda(world.sma, meeting.reviewed[0], version(meeting), "Wrong report.")
    assert meeting.reviewed == []
    assert len(problems.add_to_agenda(world.sma, meeting, [problem]).reviewed) == 1


def test_the_minutes_of_a_meeting_with_nothing_new_are_signed_as_they_always_were(world):
    signed = {"number", "date", "place", "minutes", "members", "agenda"}
    assert minutes_content(world.convene()).keys() == signed


@pytest.mark.parametrize("board", ["material", "failure"])
def test_the_minutes_cover_actions_and_papers_but_the_actions_go_on(world, board):
    problem = world.file()
    meeting = review(world, problem) if board == "failure" else world.convene()
    own, file = raised(world, meeting), paper(world.engineer, meeting)
    problems.edit_meeting(world.sma, meeting, version(meeting), minutes="Met.")
    seen = version(meeting)
    action = raised(world, meeting, problem, text="Section it.", type="containment")
    with pytest.raises(Stale):
        problems.sign_minutes(world.sma, meeting, seen, None)
    close(world, meeting)

    reschedule(world.sma, own, due_date=day(40), owner=world.admin)
    actions.complete_any_action(world.admin, own, version(meeting), done_date=day(9))
    actions.strike_action(world.sma, action, version(problem), "Not needed after all.")
    for attempt in (
        lambda: raised(world, meeting),
        lambda: paper(world.engineer, meeting),
        lambda: strike_meeting_file(world.sma, file, "Old."),
        lambda: actions.edit_action(world.sma, own, version(meeting), text="Less."),
    ):
        with pytest.raises(Refused, match="inutes"):
            attempt()
    assert findings() == []
    minutes = printed(world, meeting, "minutes")
    wanted = ("Book the test stand.", "First due 2024-01-10", "Struck out", "slides.txt")
    assert minutes.lacks(*wanted, "I confirm these minutes") == [] and "Draft" not in minutes

    path_of(file.sha256).unlink()
    with connection.cursor() as cursor:
        cursor.execute("UPDATE problems_correctiveaction SET text = 'Nothing.'")
    said = "\n".join(map(str, findings()))
    assert "its file is missing" in said and "no longer matches the record, in “Actions”" in said


def test_what_a_meeting_cannot_raise(world):
    meeting = review(world)
    with pytest.raises(ValidationError, match="section E"):
        raised(world, meeting, world.file(), type="corrective")
    with pytest.raises(ValidationError, match="not void"):
        raised(world, meeting, world.advance(world.file(), "void"))
    with pytest.raises(Forbidden):
        strike_meeting_file(world.engineer, paper(world.sma, meeting), "Not mine.")
    with pytest.raises(ValidationError, match="attached already"):
        paper(world.engineer, meeting)


def test_the_pack_has_what_to_read_beforehand(world):
    problem = world.analyse(world.file())
    cause(world, problem, "Debris in the bore", evidence="Found on the filter.")
    first = review(world, problem)
    find(world, first)
    raised(world, first)
    problems.record_dissent(world.viewer, problem, "The lot is suspect too.")
    second = review(world, problem, date=day(9))
    paper(world.engineer, second, "teardown.txt")
    assert (
        printed(world, second, "pack").lacks(
            *("Valve leaks", "The seal was cut.", "Debris in the bore", "Found on the filter."),
            *("Chamfer the bore.", "Section the bearing.", "Book the test stand."),
            *("teardown.txt", "The lot is suspect too."),
        )
        == []
    )
    assert "These minutes are not signed" in printed(world, second, "minutes")


def test_a_material_reviews_prints_have_its_dispositions_and_votes(world):
    problem = world.in_review(disposition="repair")
    meeting = world.convene(problem)
    assert "Repair or patch" in printed(world, meeting, "pack")
    world.pass_board(problem)
    assert printed(world, meeting, "minutes").lacks("Vote of sma", "Margins are ample.") == []


def test_members_are_told_and_asked_to_read_the_pack(world, told):
    problem = world.file(world.admin)
    meeting = review(world, problem, date=timezone.localdate())
    assert told().kinds == {"engineer": "board", "admin": "watching"}
    assert ["failure-review"] in [row.queues for row in inbox_of(world.engineer)]
    close(world, meeting)
    assert ["failure-review"] not in [row.queues for row in inbox_of(world.engineer)]


def test_in_the_api(world):
    world.file()
    client, url = api(world.sma), "/api/v1/projects/LV/meetings/"
    body = {"kind": "failure_review", "date": "2024-01-02", "members": ["sma", "engineer"]}
    made = client.post(url, body | {"agenda": ["LV-0001"]})
    finding = {"problem": "LV-0001", "finding": "Go on."}
    found = client.post(f"{url}1/finding/", finding, HTTP_IF_MATCH=made["ETag"])
    assert found.json()["reviews"] == [finding]
    action = {"text": "Book it.", "owner": "engineer", "due_date": "2024-02-01"}
    assert client.post(f"{url}1/actions/", action).json()["type"] == "follow_up"
    upload = {"file": SimpleUploadedFile("a.txt", b"abc")}
    file = client.post(f"{url}1/papers/", upload, "multipart")
    assert client.get(f"{url}1/papers/{file.json()['id']}/download/").getvalue() == b"abc"
    edited = client.patch(f"{url}1/", {"minutes": "Met."}, HTTP_IF_MATCH=file["ETag"])
    signed = client.post(
        f"{url}1/sign-minutes/", {"password": PASSWORD}, HTTP_IF_MATCH=edited["ETag"]
    )
    assert signed.json()["closed"] and "Book it." in Printed(
        client.get(f"{url}1/minutes.pdf").content
    )


def test_a_meeting_cannot_review_a_report_before_it_was_found(world):
    problem = world.file(date_identified=day(5))
    with pytest.raises(ValidationError, match="found after the meeting’s date"):
        review(world, problem, date=day(4))
    meeting = review(world, problem, date=day(5))
    with pytest.raises(ValidationError, match="found after the meeting’s date"):
        problems.edit_meeting(world.sma, meeting, version(meeting), date=day(4))


def test_two_findings_at_once_are_shown_side_by_side(world):
    meeting = review(world, world.file())
    url = f"{meeting.get_absolute_url()}reviews/{meeting.reviewed[0].pk}/"
    typed = {"finding": "Mine.", "version": version(meeting)}
    find(world, meeting, "Theirs.")
    (clash,) = browser(world.sma).post(url, typed).context["conflict"].clashes
    assert (clash.before, clash.after) == ("Theirs.", "Mine.")
