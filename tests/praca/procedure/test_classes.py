import pytest
from django.core.exceptions import ValidationError

from praca.articles import services as articles
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.problems import guards
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.problems.selectors import awaiting_agenda
from praca.problems.services import short_form
from praca.problems.services.combined import fingerprint_for_review
from praca.projects.services import create_unit
from tests.praca.imports.loading import load
from tests.praca.procedure.records import apply, change, lower_class, raise_class, report_class
from tests.world import PASSWORD, api, browser, day, fresh, proof, queued, version

SCRATCH = {"kind": "nonconformance", "root_cause": "A loose tool.", "disposition": "rework"}


@pytest.fixture
def classes(world):
    return apply(world)


def lacking(problem):
    return [each.field for each in guards.for_review(fresh(problem))]


def test_a_project_with_no_class_is_as_it_was(world):
    problem = world.advance(world.file(), "closed")
    assert (problem.number, problem.report_class, problem.class_rules) == ("LV-0001", None, {})
    assert not problem.deadlines.exists()
    assert all("class" not in each.content for each in problem.signatures)


def test_a_failure_is_filed_in_a_class_that_allows_it(world, classes):
    assert world.file().report_class.name == "Minor"
    assert world.file(kind="failure", report_class=classes["Minor"]).report_class.name == "Major"
    assert world.run(world.campaign(), "fail").problem.report_class.name == "Major"


def test_a_class_sets_what_review_needs(world, classes):
    assert lacking(world.file()) == ["kind", "root_cause", "disposition"]
    assert "specified" in lacking(world.file(report_class=classes["Major"]))
    accepted = world.edit(world.file(), **SCRATCH | {"disposition": "use_as_is"})
    assert lacking(accepted) == ["disposition_rationale"]


def test_no_class_asks_less_of_a_failure_than_no_class_does(world):
    usual = lacking(world.file(kind="failure"))
    report_class(world, required=[], short_form=True, board="never")
    problem = world.file(kind="failure")
    assert lacking(problem) == usual and not problem.has_short_form
    weighed = world.edit(world.file(), kind="nonconformance", severity=0.2)
    assert set(lacking(weighed)) == set(usual) - {"failure_mode", "severity"}


def test_the_figure_is_the_same_in_the_lightest_class(world):
    before = world.campaign("BEFORE")
    world.run(before, "fail")
    figure = world.reliability(before)
    report_class(world, required=[], short_form=True, board="never")
    after = world.campaign("AFTER")
    assert world.run(after, "fail").problem.report_class
    assert world.reliability(after) == figure < 0.5


@pytest.mark.parametrize("step", ["review", "closure", "waiver", "article"])
@pytest.mark.parametrize("roles", [["sma"], ["engineer", "project_manager"], ["sma", "admin"]])
def test_no_class_drops_sma_or_the_second_person(world, step, roles):
    with pytest.raises(ValidationError, match=f"{step}_signers"):
        report_class(world, **{f"{step}_signers": roles})


def test_the_highest_class_allows_failures_and_a_class_in_use_keeps_its_rank(world, classes):
    for values in ({"allows_failures": False}, {"retired": True}):
        with pytest.raises(ValidationError, match="must allow failures"):
            change(world, classes["Major"], **values)
    world.file(report_class=classes["Major"])
    for values in ({"rank": 1}, {"name": "Trivial"}):
        with pytest.raises(ValidationError, match="Reports have this class"):
            change(world, classes["Major"], **values)


def test_lowering_takes_a_reason_and_an_independent_signature(world, classes):
    problem, minor = world.file(report_class=classes["Major"]), classes["Minor"]
    with pytest.raises(Refused):
        raise_class(world, problem, minor)
    with pytest.raises(ValidationError, match="cannot be set here"):
        world.edit(problem, report_class=minor)
    with pytest.raises(Forbidden):
        lower_class(world, problem, minor, world.engineer)
    with pytest.raises(ValidationError, match="reason"):
        lower_class(world, problem, minor, reason=" ")
    both = world.member("both", "engineer", "sma")
    world.edit(problem, both, **SCRATCH)
    with pytest.raises(Forbidden, match="someone else"):
        lower_class(world, problem, minor, both)
    assert lower_class(world, problem, minor).signatures.standing().get().step == "lower_class"
    assert findings() == []
    assert not raise_class(world, problem, classes["Major"]).signatures.standing().exists()
    assert findings() == []


@pytest.mark.parametrize("state", ["review", "action", "approval", "closed", "void"])
def test_a_locked_report_keeps_its_class_and_its_disposition(world, state):
    high, middle, low = (report_class(world, name, short_form=True) for name in "ABC")
    problem = world.edit(world.file(report_class=middle), **SCRATCH)
    problem = world.advance(world.analyse(problem, kind="nonconformance", severity=None), state)
    seen = (version(problem), proof(world.engineer), fingerprint_for_review(fresh(problem)))
    for change_it in (
        lambda: raise_class(world, problem, high),
        lambda: lower_class(world, problem, low),
        lambda: short_form.disposition_and_sign(
            world.engineer, problem, *seen, disposition="scrap"
        ),
    ):
        with pytest.raises(Refused, match="not possible while"):
            change_it()
    with pytest.raises(Forbidden):
        raise_class(world, problem, high, world.admin)


def test_verify_finds_a_lowering_whose_signature_is_gone(world, classes):
    problem = lower_class(world, world.file(report_class=classes["Major"]), classes["Minor"])
    problem.signatures.update(superseded_at=problem.submitted_at)
    assert any("needs a lower class signature" in str(each) for each in findings())


def test_a_failure_cannot_be_lowered_to_a_class_without_failures(world, classes):
    problem = world.edit(world.file(kind="failure"), kind="nonconformance", reason="It was not.")
    # It still counts, until S&MA signs its review.
    with pytest.raises(Refused, match="no such class"):
        lower_class(world, problem, classes["Minor"])


@pytest.mark.parametrize("state", ["review", "action", "approval"])
def test_a_minor_report_that_a_run_shows_to_be_a_failure_goes_back(world, classes, state):
    problem = world.advance(world.edit(world.file(), **SCRATCH, analysis="A mark."), state)
    problems.note_failed_run(world.engineer, problem, "Run 1")
    assert queued(world.sma, "send_back") == [problem.number]
    with pytest.raises(Refused):
        world.advance(problem, "closed")
    assert "report_class" in lacking(world.reject(problem))


def test_a_report_keeps_the_rules_with_which_it_entered_a_step(world):
    row = report_class(world, review_signers=["engineer", "sma", "project_manager"], board="always")
    waiting, heard = world.file(), world.in_review()
    change(world, row, review_signers=[], board="never", required=["measured"])
    assert "measured" not in lacking(waiting) and "measured" in lacking(world.file())
    assert fresh(heard).awaits_board and "project_manager" in fresh(heard).signers
    assert list(awaiting_agenda(Problem.objects.all())) == [heard]
    assert queued(world.sma, "agenda") == [heard.number]
    later = world.advance(world.analyse(waiting, disposition="repair"), "review")
    assert (later.awaits_board, later.signers) == (False, ["engineer", "sma"])
    assert list(awaiting_agenda(Problem.objects.all())) == [heard]
    assert world.advance(heard, "closed").state == "closed" and findings() == []


def test_a_minor_nonconformance_closes_with_two_people_in_four_forms(world, classes):
    engineer, sma = browser(world.engineer), browser(world.sma)
    typed = {"title": "Scratch", "description": "On the bracket.", "date_identified": day(1)}
    chosen = {"item": world.project.root_item.pk, "report_class": classes["Minor"].pk}
    url = engineer.post("/projects/LV/problems/new/", typed | chosen).url

    def send(client, **values):
        button = client.get(url).context["next"].button
        shown = client.get(button.url).context
        hidden = {"version": shown["version"], "fingerprint": shown.get("fingerprint") or ""}
        assert client.post(button.url, values | hidden | {"password": PASSWORD}).status_code == 302
        return list(shown["form"].fields)

    rework = world.project.list_entries.get(label="Rework").pk
    asked = send(engineer, root_cause="A loose tool.", own_disposition=rework, role="engineer")
    assert asked == ["root_cause", "own_disposition", "disposition_rationale", "role", "password"]
    send(sma, date=day(2), evidence="Blended out, and inspected.")
    send(engineer, role="engineer")
    problem = Problem.objects.get()
    assert (problem.number, problem.state) == ("LV-NCR-0001", "closed")
    assert [each.step for each in problem.signatures] == [
        *["review"] * 2,
        "verification",
        *["closure"] * 2,
    ]
    assert findings() == []


def test_the_short_form_is_all_or_nothing_and_not_for_one_person(world, classes):
    both, problem = world.member("both", "engineer", "sma"), world.file()

    def disposition(**values):
        seen = (version(problem), proof(both), fingerprint_for_review(fresh(problem)))
        return short_form.disposition_and_sign(both, problem, *seen, "engineer", **values)

    with pytest.raises(Refused):
        disposition(disposition="rework")
    assert (fresh(problem).disposition, fresh(problem).state) == ("", "analysis")
    disposition(disposition="rework", root_cause="A tool.")
    for user, date in ((both, day(2)), (world.sma, day(0))):
        with pytest.raises((Refused, ValidationError)):
            short_form.review_and_verify(
                user, problem, version(problem), proof(user), date=date, evidence="Seen."
            )
    assert fresh(problem).state == "review" and problem.signatures.count() == 1


@pytest.mark.parametrize("signers", [0, 2])
def test_articles_accepted_as_minor_are_suspect_again_as_major(world, classes, signers):
    problem, unit = world.file(), create_unit(world.engineer, world.project, serial="1")
    (line,) = articles.add_lines(world.engineer, problem, [{"unit": unit}])
    decision = articles.propose(
        world.engineer, problem, version(problem), [line], "use_as_is", "OK"
    )
    for user in (world.engineer, world.sma)[:signers]:
        articles.sign(user, decision, version(decision), proof(user))
    assert fresh(line).state == ("done" if signers else "suspect")
    raise_class(world, problem, classes["Major"])
    assert (fresh(line).state, fresh(line).decision, findings()) == ("suspect", None, [])


def test_review_waits_for_articles_that_a_stricter_rule_would_not_accept(world):
    row, problem = report_class(world, board="never"), world.file()
    unit = create_unit(world.engineer, world.project, serial="1")
    lines = articles.add_lines(world.engineer, problem, [{"unit": unit}])
    articles.propose(world.engineer, problem, version(problem), lines, "use_as_is", "OK")
    change(world, row, board="concessions", customer="concessions")
    problem = world.reject(world.advance(problem, "review"))
    (message,) = (m.message for m in guards.for_review(problem) if m.field == "articles")
    assert "without the board and the customer" in message


@pytest.mark.parametrize("who", ["board", "customer"])
def test_articles_do_not_stand_in_for_a_disposition_that_must_be_approved(world, who):
    report_class(world, **{who: "always"})
    unit = create_unit(world.engineer, world.project, serial="1")
    problem = world.file(unit=unit)
    articles.add_lines(world.engineer, problem, [{"unit": unit}])
    assert "disposition" in lacking(problem)


def test_a_report_closed_elsewhere_gets_a_class_when_it_is_reopened(world, classes):
    load(world, "problems", "title,date,status,kind\nLeak,2024-01-01,closed,failure\n")
    problem = Problem.objects.get()
    assert problem.report_class is None
    assert world.reject(problem).rules.customer == "always" and findings() == []


def test_through_the_api(world, classes):
    engineer, sma, base = api(world.engineer), api(world.sma), "/api/v1/projects/LV/"
    body = {"title": "Dent", "description": "A dent.", "date_identified": day(1)}
    filed = engineer.post(f"{base}problems/", body | {"report_class": "major"})
    url, seen = f"{base}problems/LV-NCR-0001/", {"HTTP_IF_MATCH": filed["ETag"]}
    assert filed.json()["report_class"] == "Major"
    lower = {"report_class": "Minor", "reason": "Cosmetic."}
    assert engineer.patch(url, lower, **seen).status_code == 400
    assert engineer.post(f"{url}raise-class/", lower, **seen).status_code == 409
    lowered = sma.post(f"{url}lower-class/", lower | {"password": PASSWORD}, **seen)
    assert lowered.json()["report_class"] == "Minor"
    for name, count in (("minor", 1), ("major", 0)):
        assert engineer.get(f"{base}problems/?report_class={name}").json()["count"] == count
    new = {"name": "Critical", "rank": 30, "closure_signers": ["sma", "project_manager"]}
    assert engineer.post(f"{base}classes/", new).status_code == 403
    assert api(world.admin).post(f"{base}classes/", new).json()["board"] == "concessions"
