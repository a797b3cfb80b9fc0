import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.http import Http404

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.guests.models import GuestNotice
from praca.guests.services import end_share
from praca.inbox.rows import inbox_of
from praca.notices.models import Notice
from praca.suppliers.models import Answer
from praca.suppliers.services import answers, requests
from praca.suppliers.services.suppliers import edit_supplier
from praca.suppliers.tasks import find_overdue_requests
from tests.growth.status.desk import Desk
from tests.praca.guests.records import guest, share
from tests.praca.printing.reading import Printed
from tests.praca.suppliers.records import (
    STEPS,
    accept,
    answer,
    ask,
    attach,
    in_days,
    send_back,
    supplier,
)
from tests.praca.transfer.moving import move
from tests.world import PASSWORD, api, browser, day, fresh, proof, version

REPORT, API = "/projects/LV/problems/LV-0001/", "/api/v1/projects/LV/"


@pytest.fixture
def asked(world):
    """LV-SR001 on LV-0001, for which `world.vendor` answers."""
    world.vendor = guest(world)
    acme = supplier(world, guests=[world.vendor])
    return ask(world, world.file(), acme, raised_on=day(2), containment_due=in_days(2))


def rows(user):
    return [row.details.wanted for row in inbox_of(user) if row.queues == ["supplier-request"]]


def test_every_round_is_kept_and_the_accepted_one_is_signed(world, asked):
    with pytest.raises(ValidationError) as refusal:
        answer(world.vendor, asked, root_cause=" ", closure="")
    assert list(refusal.value.error_dict) == ["root_cause"]
    answer(world.vendor, asked, "containment", containment="Stock is held.")
    answer(world.vendor, asked, "draft", containment="Unsent thoughts.")
    assert (fresh(asked).containment, fresh(asked).state) == ("Stock is held.", "open")
    file = attach(world.vendor, asked)
    answer(world.vendor, asked)
    assert rows(world.sma) == ["Review the answer of Acme Seals"]
    for late in (lambda: answer(world.vendor, asked), lambda: attach(world.vendor, asked, b"x")):
        with pytest.raises(Refused, match="is answered"):
            late()
    seen = version(asked)
    send_back(world, asked)
    assert not Notice.objects.unread().filter(user=world.sma, kind="signature").exists()
    with pytest.raises(Refused, match="earlier answer"):
        answers.strike_evidence(world.vendor, file, "Wrong.")
    answer(world.vendor, asked, root_cause="A worn die.")
    with pytest.raises(Stale):
        requests.accept(world.sma, asked, seen, proof(world.sma))
    with pytest.raises(Forbidden):
        accept(world, asked, world.engineer)
    accept(world, asked)
    assert [(each.root_cause, each.outcome) for each in fresh(asked).rounds] == [
        ("Our root_cause.", "sent_back"),
        ("A worn die.", "accepted"),
    ]
    assert GuestNotice.objects.first().headline == "Your answer to LV-SR001 was accepted"
    for name in ("8d.pdf", "pdf/"):
        printed = Printed(browser(world.viewer).get(REPORT + name).getvalue())
        assert all(each in printed for each in ("A worn die.", "D4 stops", "test.txt", "accept it"))
    assert findings() == []
    Answer.objects.filter(round=2).update(root_cause="Nothing.")
    assert any("signature" in str(each) for each in findings())


def test_only_the_suppliers_own_guests_reach_a_request(world, asked):
    file = attach(world.vendor, asked, name="zebra.txt")
    answer(world.vendor, asked, "containment", containment="zebra")
    rival, customer = guest(world, "rival"), guest(world, "customer")
    ask(world, asked.problem, supplier(world, "Rival", guests=[rival]), asked="Yours.")
    share(world, asked.problem, customer, "ABCDEFG")
    request, evidence = f"supplier-requests/{asked.pk}/", f"supplier-files/{file.pk}/"
    pages = [f"{REPORT}{request}answer/", f"{REPORT}{request}files/new/", REPORT + evidence]
    routes = [f"/api/v1{REPORT}{each}" for each in (request, evidence, f"{evidence}download/")]
    lists = [f"/api/v1{REPORT}supplier-{each}/" for each in ("requests", "files")]

    def reached(user):
        page, client = browser(user), api(user)
        codes = [page.get(each).status_code for each in pages]
        codes += [client.get(each).status_code for each in routes]
        text = "".join([page.get(each).text for each in ("/", REPORT)])
        text += "".join([client.get(each).text for each in lists])
        return set(codes), [word for word in ("zebra", "LV-SR001", "Acme") if word in text]

    assert reached(world.vendor) == ({200}, ["zebra", "LV-SR001", "Acme"])
    for other in (rival, customer):
        assert reached(other) == ({404}, [])
        with pytest.raises(Http404):
            answer(other, asked)
    assert not GuestNotice.objects.filter(headline__contains="SR001").exclude(
        share__user=world.vendor
    )
    assert browser(world.vendor).get(asked.get_absolute_url()).status_code == 404
    assert api(world.vendor).get(API + request).status_code == 404

    end_share(world.sma, asked.problem.shares.get(user=world.vendor))
    assert reached(world.vendor) == ({404}, [])
    requests.share_with_supplier(world.engineer, asked)
    assert reached(world.vendor)[0] == {200}
    edit_supplier(world.engineer, asked.supplier, version(asked.supplier), guests=[])
    assert reached(world.vendor)[0] == {404}


def test_two_people_drafting_lose_nothing(world, asked):
    page, address = browser(world.vendor), f"{REPORT}supplier-requests/{asked.pk}/answer/"
    opened = version(asked)
    requests.change_request(world.engineer, asked, opened, "Agreed.", answer_due=in_days(40))
    assert page.post(address, {"version": opened, "team": "Us."}).status_code == 302
    clash = page.post(address, {"version": opened, "root_cause": "A die.", "then": "answer"})
    form = clash.context["form"]
    assert clash.status_code == 409
    assert (form["team"].value(), form["root_cause"].value()) == ("Us.", "A die.")
    short = page.post(address, {"version": version(asked), "team": "We two.", "then": "answer"})
    assert short.status_code == 400 and "We two." in short.text
    assert fresh(asked).answer.team == "Us."


def test_a_paper_answer_is_shown_as_such_and_its_recorder_cannot_accept_it(world, asked):
    for wrong in (None, day(1), in_days(1)):
        with pytest.raises(ValidationError, match="the day it arrived"):
            answer(world.sma, asked, received_on=wrong)
    with pytest.raises(Forbidden):
        answer(world.viewer, asked, received_on=day(5))
    answer(world.sma, asked, received_on=day(5))
    shown = browser(world.viewer).get(asked.get_absolute_url()).text
    assert "Received on paper on 2024-01-05, and recorded by sma." in shown
    assert rows(world.sma) == []
    with pytest.raises(Forbidden, match="did not record"):
        accept(world, asked)
    assert accept(world, asked, world.member("second", "sma")).state == "accepted"


def test_a_request_that_makes_no_sense_is_refused(world, asked):
    other, retired = supplier(world, "Other"), supplier(world, "Gone", retired=True)
    for to, values, words in (
        (asked.supplier, {}, "LV-SR001 to Acme Seals is not finished"),
        (retired, {}, "is retired"),
        (other, {"raised_on": day(0)}, "found later"),
        (other, {"answer_due": in_days(-1)}, "when the request was raised"),
        (other, {"containment_due": in_days(31)}, "after the full answer"),
    ):
        with pytest.raises(ValidationError, match=words):
            ask(world, asked.problem, to, **values)
    requests.cancel(world.engineer, asked, version(asked), "Not theirs.")
    with pytest.raises(Refused, match="is cancelled"):
        answer(world.vendor, asked)
    assert ask(world, asked.problem, asked.supplier).number == "LV-SR002"


def test_an_overdue_request_is_chased_outlives_closure_and_lapses_with_a_void_report(world, asked):
    desk = Desk(world)

    def cautioned():
        return (
            "supplier’s containment was due"
            in browser(world.viewer).get("/projects/LV/status/").text
        )

    assert not cautioned() and rows(world.engineer) == []
    requests.change_request(world.engineer, asked, version(asked), "Typo.", containment_due=day(4))
    assert fresh(asked).first_containment_due == in_days(2)
    assert cautioned() and rows(world.engineer) == ["Chase Acme Seals for its containment"]
    find_overdue_requests()
    find_overdue_requests()
    assert Notice.objects.filter(kind="overdue", user=world.engineer).count() == 1
    assert GuestNotice.objects.filter(headline__contains="was due on 2024-01-04").count() == 1
    issued = desk.issue()
    world.advance(asked.problem, "closed")
    assert cautioned()
    world.advance(world.reject(asked.problem), "void")
    assert not cautioned() and rows(world.engineer) == []
    with pytest.raises(Refused, match="lapsed"):
        answer(world.vendor, asked)
    call_command("recompute", issued.number)


def test_the_api_takes_a_request_from_raising_to_acceptance(world):
    vendor = guest(world)
    supplier(world, guests=[vendor])
    world.file()
    team, theirs = api(world.sma), api(vendor)
    body = {"problem": "LV-0001", "supplier": "acme seals", "asked": "Why?", "share": True}
    made = team.post(f"{API}supplier-requests/", body | {"answer_due": in_days(9)}, "json")
    ours = f"{API}supplier-requests/{made.json()['id']}/"
    shared = f"/api/v1{REPORT}supplier-requests/{made.json()['id']}/"

    def send(client, address, step, **values):
        seen = client.get(address)["ETag"]
        return client.post(f"{address}{step}/", values, "json", HTTP_IF_MATCH=seen)

    change = {"answer_due": in_days(12), "reason": "Holidays."}
    changed = team.patch(ours, change, "json", HTTP_IF_MATCH=made["ETag"]).json()
    assert changed["first_answer_due"] == str(in_days(9))
    upload = {"request": "LV-SR001", "file": SimpleUploadedFile("x.txt", b"abc")}
    assert theirs.post(f"/api/v1{REPORT}supplier-files/", upload, "multipart").status_code == 201
    assert send(theirs, shared, "answer", received_on=day(2)).status_code == 400
    assert send(theirs, shared, "answer", send="answer", **STEPS).json()["state"] == "answered"
    assert send(team, ours, "send-back", reason="More.", answer_due=in_days(5)).status_code == 200
    send(theirs, shared, "answer", send="answer", root_cause="A die.")
    assert send(team, ours, "accept", password="wrong").status_code == 400
    done = send(team, ours, "accept", password=PASSWORD).json()
    assert (done["state"], len(done["signatures"]), len(done["files"])) == ("accepted", 1, 1)
    assert [each["root_cause"] for each in done["answers"]] == ["Our root_cause.", "A die."]


def test_a_moved_project_keeps_the_answer_and_asks_for_the_signature_again(world, asked):
    attach(world.vendor, asked)
    accept(world, answer(world.vendor, asked))
    ask(world, asked.problem, asked.supplier)
    there = move(world)
    moved, _ = there.project.supplier_requests.all()
    with pytest.raises(Refused, match="LV-SR002 is with the supplier"):
        send_back(there, moved)
    assert (moved.state, moved.answer.team, moved.supplier.guests) == ("answered", "Our team.", [])
    address = f"{moved.problem.get_absolute_url()}supplier-files/{moved.evidence[0].pk}/"
    file = browser(there.sma).get(address)
    assert file.getvalue() == b"40 bar"
    assert accept(there, moved).state == "accepted" and findings() == []
