"""Forms that take several of one person's steps at once."""

import re

from praca.audit.verify import findings
from praca.problems import services as problems
from praca.projects import services as projects
from tests.praca.web.opened_forms import as_opened
from tests.world import PASSWORD, browser, code, day, fresh, version

REPORT = "/projects/LV/problems/LV-0001/"
EDIT, SEND, VERIFY = (f"{REPORT}{s}/" for s in ("edit-analysis", "send-to-review", "verify"))
BOTH = {"and_sign": "yes", "password": PASSWORD}


def signed(problem):
    return sorted(fresh(problem).signatures.values_list("step", "role", "signer__username"))


def to_sign(page):
    return as_opened(page) | BOTH | {"fingerprint": page.context["fingerprint"]}


def conditions(page):
    return {field.name: when for _, step in page.context["form"].steps() for field, when in step}


def analysis(world):
    texts = ("analysis", "root_cause", "effect", "disposition_rationale", "action_text")
    return dict.fromkeys(texts, "Typed with care.") | {
        "kind": "nonconformance",
        "root_cause_category": "design",
        "final_code": code(881).pk,
        "disposition": "rework",
        "fix_scope": "local",
        "action_owner": world.engineer.pk,
        "action_due_date": "2024-02-01",
        "then_review": "yes",
    }


def test_the_analysis_is_saved_with_its_action_or_not_at_all(world):
    problem, client = world.file(process="test"), browser(world.engineer)
    typed = as_opened(client.get(EDIT)) | analysis(world)
    for fault in ({"action_owner": ""}, {"action_due_date": "0001-01-01"}):
        refused = client.post(EDIT, typed | fault)
        assert refused.status_code == 400 and list(refused.context["form"].errors) == list(fault)
        assert refused.text.count("Typed with care.") == 5
        assert (fresh(problem).analysis, problem.actions.count()) == ("", 0)
    assert client.post(EDIT, typed).url == SEND
    (action,) = problem.actions.all()
    assert (action.owner, action.due_date) == (world.engineer, day(32))
    assert (
        client.post(EDIT, as_opened(client.get(EDIT)) | {"effect": "", "then_review": "yes"}).url
        == REPORT
    )
    assert problem.actions.count() == 1


def test_a_typed_action_survives_another_engineers_edit(world):
    problem, client = world.file(), browser(world.engineer)
    typed = as_opened(client.get(EDIT)) | analysis(world) | {"action_text": "Mine."}
    world.analyse(problem, world.member("other", "engineer"))
    merged = client.post(EDIT, typed)
    assert merged.status_code == 409
    assert client.post(EDIT, as_opened(merged) | {"reason": "Not a failure."}).status_code == 302
    assert [action.text for action in problem.actions.all()] == ["Chamfer the bore.", "Mine."]


def test_a_field_that_does_not_apply_is_put_away_unless_it_holds_a_value_or_an_error(world):
    problem, client = world.file(domain="hardware"), browser(world.engineer)
    page = client.get(EDIT)
    assert conditions(page)["software_severity"] == "asked"
    assert all(field.help_text for field in page.context["form"] if field.name != "plan")
    refused = client.post(EDIT, as_opened(page) | {"claimed_diagnosis": "most"})
    assert conditions(page)["claimed_diagnosis"] and not conditions(refused)["claimed_diagnosis"]
    world.edit(problem, software_severity=2)
    assert not conditions(client.get(EDIT))["software_severity"]
    world.edit(problem, domain="software", software_severity=None, reason="Not rated yet.")
    shown = conditions(client.get(EDIT))
    assert (shown["software_severity"], shown["damage_assessment_needed"]) == ("", "asked")


def test_sending_and_signing_is_all_or_nothing_and_never_for_sma(world):
    both = world.member("both", "engineer", "sma")
    problem, client = world.analyse(world.file()), browser(both)
    page = client.get(SEND)
    assert "A sharp edge on the bore." in page.text
    assert re.findall(r'name="role" value="(\w+)"', page.text) == ["engineer"]
    typed = to_sign(page)
    for fault in ({"password": "wrong"}, {"role": "sma"}):
        assert client.post(SEND, typed | fault).status_code == 400
    problems.record_dissent(world.viewer, problem, "The cause is a guess.")
    stale = client.post(SEND, typed)
    assert stale.status_code == 409 and "The cause is a guess." in stale.text
    assert (fresh(problem).state, signed(problem)) == ("analysis", [])
    assert both not in problem.authors.all()
    assert client.post(SEND, to_sign(stale)).status_code == 302
    assert (fresh(problem).state, signed(problem)) == ("review", [("review", "engineer", "both")])


def test_a_unit_renamed_under_the_signer_is_shown_before_it_is_signed(world):
    unit = projects.create_unit(world.engineer, world.project, serial="SN-1")
    problem, client = world.analyse(world.file(unit=unit)), browser(world.engineer)
    typed = to_sign(client.get(SEND))
    projects.edit_unit(world.engineer, unit, version(unit), serial="SN-2")
    stale = client.post(SEND, typed)
    assert (stale.status_code, signed(problem)) == (409, []) and "SN-2" in stale.text
    assert client.post(SEND, to_sign(stale)).status_code == 302


def test_the_other_button_signs_nothing_more(world):
    problem, client = world.analyse(world.file()), browser(world.engineer)
    client.post(SEND, as_opened(client.get(SEND)) | {"password": PASSWORD})
    assert (fresh(problem).state, signed(problem)) == ("review", [])
    world.finish_actions(world.advance(problem, "action"))
    client = browser(world.sma)
    client.post(VERIFY, as_opened(client.get(VERIFY)) | {"evidence": "Seen.", "password": PASSWORD})
    assert [step for step, *_ in signed(problem)] == ["review", "review", "verification"]


def test_verification_and_closure_are_two_signatures_and_a_dissent_stops_both(world):
    problem, client = world.advance(world.file(), "action"), browser(world.sma)
    world.finish_actions(problem)
    dissent = problems.record_dissent(world.viewer, problem, "No.")
    page = client.get(VERIFY)
    assert "and_sign" not in page.text
    typed = as_opened(page) | BOTH | {"evidence": "Witnessed.", "role": "sma"}
    refused = client.post(VERIFY, typed)
    assert refused.status_code == 409 and "Witnessed." in refused.text
    assert (fresh(problem).state, fresh(problem).verification) == ("action", None)
    problems.answer_dissent(world.sma, dissent, "It was checked.")
    assert client.post(VERIFY, typed | {"version": version(problem)}).status_code == 302
    assert [step for step, role, _ in signed(problem) if role == "sma"] == [
        "closure",
        "review",
        "verification",
    ]
    assert world.advance(problem, "closed") and findings() == []
