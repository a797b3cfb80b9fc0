from growth import services as growth
from praca.audit.verify import findings
from praca.discrepancies import services as discrepancies
from praca.journal.models import Signature
from praca.problems import services as problems
from praca.projects.services import set_roles
from tests.world import PASSWORD, browser, day, fresh


def read_all(client, skipping=()):
    """The pages that were shown, and the address of the one that asks for the password."""
    page, shown = client.get("/sign/", follow=True), []
    while "marks" in page.context:
        shown.append(page.text)
        skip = any(str(each) in page.context["title"] for each in skipping)
        address = page.context["skip"] if skip else page.context["marks"][0][1]
        page = client.get(address)
    return shown, address


def confirm(client, address, password=PASSWORD):
    return client.post(address, {"password": password, "key_of_form": "k"}, follow=True)


def signed_by(user):
    return set(Signature.objects.filter(signer=user).values_list("subject_type", "subject_id"))


def key(record):
    return record._meta.label_lower, record.pk


def test_every_kind_is_shown_and_then_signed_with_one_password(world):
    report, skipped = world.in_review(root_cause="A burr."), world.in_review()
    waiver = world.waiver(world.advance(world.in_review(disposition="repair"), "action"))
    found = {"date_identified": day(1), "description": "Scuffed.", "rationale": "Cosmetic only."}
    entry = discrepancies.log(world.engineer, world.project, disposition="rework", **found)
    run = world.run(world.campaign(), "fail")
    change = growth.void_run(world.engineer, run, run.version, "The rig failed.")
    signer = world.member("second", "sma")
    client = browser(signer)
    shown, address = read_all(client, skipping=[skipped])
    for words in ("A burr.", "Margin is 2.", "Cosmetic only.", "The rig failed."):
        assert sum(words in page for page in shown) == 1
    assert confirm(client, address, "wrong").status_code == 400
    assert signed_by(signer) == set()
    for _ in range(2):  # A double click.
        result = confirm(client, address)
        assert (len(result.context["signed"]), result.context["refused"]) == (4, [])
    assert signed_by(signer) == {key(each) for each in (report, waiver, entry, change)}
    assert Signature.objects.filter(signer=signer).count() == 4
    assert fresh(run).void and findings() == []


def test_one_that_changed_or_is_refused_is_named_and_stops_no_other(world):
    rewritten, dissented, taken, untouched = (world.in_review() for _ in range(4))
    signer = world.member("second", "sma")
    client = browser(signer)
    _, address = read_all(client)
    world.advance(world.edit(world.reject(rewritten), root_cause="Another."), "review")
    problems.record_dissent(world.viewer, dissented, "No.")
    world.sign(taken, world.sma)
    world.sign(untouched, world.engineer)
    result = confirm(client, address)
    assert [(line["title"], line["refusal"]) for line in result.context["refused"]] == [
        ("LV-0001 Valve leaks", "It changed after you read it."),
        ("LV-0002 Valve leaks", "It changed after you read it."),
        ("LV-0003 Valve leaks", "This step waits for Project engineer."),
    ]
    assert signed_by(signer) == {key(untouched)}
    assert fresh(untouched).state == "action" and findings() == []


def test_marks_are_good_only_as_made_for_their_reader_while_a_member(world):
    world.in_review()
    client, other = browser(world.sma), world.member("second", "sma")
    _, address = read_all(client)
    for who, link in ((browser(other), address), (client, address.replace("at=.", "at=.x"))):
        assert "It signed nothing" in confirm(who, link).text
    set_roles(world.root, world.project, world.sma, [])
    (line,) = confirm(client, address).context["refused"]
    assert (line["title"], line["refusal"]) == ("LV-0001", "You can no longer see it.")
    assert not Signature.objects.exists()
    assert "Nothing waits for your signature" in client.get("/sign/").text
