import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.http import Http404

from praca.articles import services as articles
from praca.attachments import services as files
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.customers import services
from praca.guests.services import end_share
from praca.inbox.rows import inbox_of
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.projects.services import create_unit
from praca.suppliers.services.suppliers import add_supplier
from tests.praca.attachments.files import attach
from tests.praca.customers.records import answer, ask, signed_by_team
from tests.praca.guests.records import guest, share
from tests.praca.printing.reading import Printed
from tests.praca.procedure.records import report_class
from tests.world import PASSWORD, api, browser, day, fresh, one_line, proof, version


@pytest.fixture
def customer(world, settings, tmp_path):
    settings.ATTACHMENTS = tmp_path / "attachments"
    report_class(world, customer="concessions", notification_days=5)
    world.member("colleague", "sma")
    return guest(world, "customer")


@pytest.fixture
def problem(world, customer):
    problem = world.analyse(world.file(), disposition="use_as_is", root_cause="Our own secret.")
    attach(world.engineer, problem, b"We approve.", "letter.txt")
    return signed_by_team(world, problem)


def record(world, problem, subject=None, user=None, **values):
    user, subject = user or world.sma, subject or problem
    given = {"letter": problem.attachments.first(), "answerer": "Their PA", "answered_on": day(5)}
    return services.record_letter(user, subject, version(subject), proof(user), **given | values)


def wanted(user):
    return [row.details.wanted for row in inbox_of(user) if row.queues == ["customer"]]


def test_only_a_concession_waits_and_the_customer_is_asked_last(world, customer):
    assert world.advance(world.file(), "closed").customer_approval == ""
    with pytest.raises(Refused, match="asked last"):
        ask(world, world.in_review(disposition="repair"), customer)


def test_the_guest_signs_what_they_were_shown_and_the_review_ends(world, problem, customer):
    assert (problem.state, wanted(world.sma)) == ("review", ["Get the customer’s approval"])
    assert Notice.objects.filter(
        user__username="colleague", headline__contains="the customer"
    ).exists()
    row = ask(world, problem, customer)
    assert wanted(world.sma) == [] and problem.deadlines.get().met_on
    client, url = (
        browser(customer),
        f"{problem.get_absolute_url()}approval-requests/{row.pk}/answer/",
    )
    page = client.get(url).text
    assert "The seal can be replaced." in page and "secret" not in page
    assert url in client.get("/", follow=True).text
    typed = {"version": row.version, "answer": "approved"}
    assert client.post(url, typed | {"password": "wrong"}).status_code == 400
    assert client.post(url, typed | {"password": PASSWORD}).status_code == 302
    (signature,) = row.signatures
    assert (signature.role, signature.signer) == ("customer", customer)
    assert "secret" not in signature.content
    assert fresh(problem).state == "action"
    page = one_line(browser(world.viewer).get(problem.get_absolute_url()).text)
    assert "Signed here by the customer’s guest" in page
    assert world.advance(problem, "closed").state == "closed" and findings() == []


def test_a_letter_is_shown_as_recorded_by_sma(world, problem, customer):
    asked = ask(world, problem, customer)
    with pytest.raises(Forbidden):
        record(world, problem, user=world.project_manager)
    with pytest.raises(ValidationError, match="found later"):
        record(world, problem, answered_on=day(0))
    record(world, problem)
    assert (fresh(problem).state, fresh(asked).status) == ("action", "lapsed")
    printed = Printed(browser(world.viewer).get(f"{problem.get_absolute_url()}pdf/").content)
    assert "for S&MA, from the letter letter.txt" in printed
    with pytest.raises(Refused):
        record(world, problem)
    assert findings() == []


def test_the_letter_stays_and_a_supplier_is_not_the_customer(world, problem):
    vendor = guest(world)
    add_supplier(world.sma, world.project, [vendor], name="Acme")
    with pytest.raises(ValidationError, match="answers for a supplier"):
        ask(world, problem, vendor)
    letter = files.attach(
        world.sma, problem, version(problem), ContentFile(b"Yes", "b.txt"), "", True
    )
    record(world, problem, letter=letter)
    with pytest.raises(Refused, match="rests on this file"):
        files.strike_attachment(world.sma, letter, version(problem), "Wrong.")


def test_a_refusal_needs_a_reason_and_holds_the_report(world, problem, customer):
    row = ask(world, problem, customer)
    with pytest.raises(ValidationError, match="Say why"):
        answer(row, "declined")
    answer(row, "declined", "The margin is not shown.")
    assert fresh(problem).state == "review" and wanted(world.sma)
    with pytest.raises(ValidationError, match="declined later"):
        record(world, problem)
    assert Notice.objects.filter(user=world.sma, headline__contains="declined").exists()
    with pytest.raises(Refused, match="answered"):
        answer(row)
    answer(ask(world, problem, customer))
    assert (fresh(problem).state, fresh(row).status, findings()) == ("action", "declined", [])


@pytest.mark.parametrize("to", ["analysis", "review", "void"])
def test_an_approval_lapses_with_the_review(world, problem, customer, to):
    row = answer(ask(world, problem, customer))
    problem = world.advance(problem, to) if to == "void" else world.reject(problem, to)
    assert fresh(row).status == "lapsed" and not row.signatures.standing().exists()
    if to != "void":
        assert signed_by_team(world, problem).state == "review"
    assert findings() == []


def test_a_request_lapses_too_and_is_for_one_guest_while_the_share_lasts(world, problem, customer):
    row, supplier = ask(world, problem, customer), guest(world)
    share(world, problem, supplier)
    with pytest.raises(Http404):
        answer(row, user=supplier)
    assert "Your approval" not in browser(supplier).get(problem.get_absolute_url()).text
    url = f"/api/v1/projects/LV/problems/{problem}/approval-requests/"
    assert api(supplier).get(url).json()["count"] == 0
    end_share(world.sma, problem.shares.get(user=customer))
    with pytest.raises(Http404):
        answer(row)
    row = ask(world, problem, customer)
    world.reject(problem)
    with pytest.raises(Refused, match="lapsed"):
        answer(row)


def test_a_waiver_is_in_force_only_with_the_customer(world, customer):
    problem = world.advance(world.analyse(world.file(), disposition="waiver"), "action")
    world.finish_actions(problem)
    waiver = world.approve(world.waiver(problem))
    assert (waiver.in_force, waiver.customer_approval) == (False, "due")
    with pytest.raises(Refused):
        world.verify(problem)
    row = answer(ask(world, waiver, customer))
    assert fresh(waiver).in_force and ["Requirement", "REQ-7"] in row.terms and findings() == []
    world.reject(problem, "review")
    assert (fresh(row).status, fresh(waiver).customer_approval) == ("lapsed", "needed")
    problems.withdraw_waiver(world.sma, waiver, version(waiver), "Not needed.")
    assert wanted(world.sma) == [] and findings() == []


def test_articles_stay_suspect_until_the_customer_approves(world):
    report_class(world, customer="concessions", board="never")
    problem, unit = world.file(), create_unit(world.engineer, world.project, serial="1")
    (line,) = articles.add_lines(world.engineer, problem, [{"unit": unit}])
    decision = articles.propose(
        world.engineer, problem, version(problem), [line], "use_as_is", "OK"
    )
    for user in (world.engineer, world.sma):
        articles.sign(user, decision, version(decision), proof(user))
    assert fresh(line).state == "suspect" and wanted(world.sma)
    customer = guest(world, "customer")
    early = ask(world, decision, customer)
    world.edit(problem, measured="A 3 mm crack")
    assert fresh(early).status == "lapsed" and wanted(world.sma)
    answer(ask(world, decision, customer))
    world.edit(problem, measured="A 4 mm crack")
    assert "has changed since" in browser(world.sma).get(problem.get_absolute_url()).text
    assert (fresh(line).state, fresh(decision).state, findings()) == ("done", "signed", [])


def test_verify_finds_a_slot_that_no_approval_fills(world, problem):
    Problem.objects.update(customer_approval="approved")
    assert any("no approval stands" in str(each) for each in findings())


def test_through_the_api(world, problem, customer):
    url, sma, theirs = f"/api/v1/projects/LV/problems/{problem}/", api(world.sma), api(customer)
    body = {"guest": "customer"}
    assert api(world.engineer).post(f"{url}notify-customer/", body).status_code == 403
    assert sma.post(f"{url}notify-customer/", body).status_code == 204
    seen = f'"{version(problem)}"'
    asked = sma.post(f"{url}customer-approvals/", body, HTTP_IF_MATCH=seen).json()
    assert theirs.get(f"{url}customer-approvals/").status_code == 404
    request = theirs.get(f"{url}approval-requests/{asked['id']}/")
    signed = theirs.post(
        f"{url}approval-requests/{asked['id']}/answer/",
        {"answer": "approved", "password": PASSWORD},
        HTTP_IF_MATCH=request["ETag"],
    )
    assert signed.json()["status"] == "approved"
    assert sma.get(url).json()["customer_approval"] == "approved"
