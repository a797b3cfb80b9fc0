"""A team's lists, labels and number format."""

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.audit.verify import findings
from praca.exchange.errors import TableError
from praca.problems.selectors import find_problem
from praca.procedure import services
from tests.praca.imports.loading import load
from tests.praca.printing.reading import Printed
from tests.praca.procedure.records import apply
from tests.world import api, browser, fresh, one_line, version


def entry(world, label="Concession", meaning="use_as_is", field="disposition"):
    return services.add_entry(world.admin, world.project, field=field, label=label, meaning=meaning)


def set_terms(world, **values):
    return services.set_terminology(world.admin, world.project, **values)


def test_an_own_choice_acts_as_its_meaning_and_is_signed_with_it(world):
    own = entry(world)
    problem = world.advance(world.edit(world.analyse(world.file()), own_disposition=own), "review")
    assert (problem.disposition, problem.awaits_board) == ("use_as_is", True)
    client = browser(world.viewer)
    assert "Concession (Use as is)" in client.get(problem.get_absolute_url()).text
    assert "Concession (Use as is)" in Printed(
        client.get(f"{problem.get_absolute_url()}pdf/").content
    )
    with pytest.raises(ValidationError, match="Retire it"):
        services.edit_entry(world.admin, own, version(own), label="Fine")
    services.edit_entry(world.admin, own, version(own), retired=True)
    assert "Concession" in world.advance(problem, "closed").signatures.last().content
    assert findings() == []


def test_a_choice_cannot_pass_for_another_meaning_or_go_in_another_list(world):
    with pytest.raises(ValidationError, match="can only mean Use as is"):
        entry(world, "use as is", "rework")
    with pytest.raises(ValidationError, match="not offered"):
        world.edit(world.file(), own_disposition=entry(world, "Tooling", "design", "process"))


def test_the_api_keeps_its_values(world):
    entry(world)
    client, problem = api(world.engineer), world.file()

    def patch(**body):
        url = f"/api/v1/projects/LV/problems/{problem}/"
        answer = client.patch(url, body, HTTP_IF_MATCH=f'"{version(problem)}"').json()
        return answer.get("disposition"), answer.get("own_disposition")

    assert patch(own_disposition="concession") == ("use_as_is", "Concession")
    assert patch(disposition="scrap", own_disposition="Concession") == ("scrap", None)
    assert patch(disposition="rework", own_disposition="Concession") == (None, None)
    assert fresh(problem).disposition == "scrap"


def test_the_form_keeps_a_built_in_value_that_was_there_before_the_list(world):
    older, client = world.edit(world.file(), disposition="scrap"), browser(world.engineer)
    entry(world)
    for problem, name in ((older, "disposition"), (world.file(), "own_disposition")):
        form = client.get(f"{problem.get_absolute_url()}edit-analysis/").context["form"]
        assert form.fields.keys() & {"disposition", "own_disposition"} == {name}


def test_a_file_in_the_teams_words_comes_in_and_goes_out(world):
    apply(world, "as9100")
    rows = "Dent,2024-01-01,critical,Machine or tooling\nBurr,2024-01-02,,design\n"
    load(world, "problems", f"title,date,Classification,root_cause_category\n{rows}")
    dent, burr = world.project.problems.order_by("sequence")
    assert (dent.report_class.name, dent.root_cause_category) == ("Critical", "manufacturing")
    assert (burr.report_class.name, dent.deadlines.count()) == ("Minor", 4)
    again = f"title,date,Classification,root_cause_category\n{rows}"
    with pytest.raises(TableError, match="Cat 1"):
        load(world, "problems", again.replace(",,", ",Cat 1,"))
    exported = browser(world.viewer).get("/projects/LV/export/problems.csv").getvalue().decode()
    assert "Critical,,Machine or tooling" in exported and findings() == []


def test_labels_show_on_pages_and_not_in_the_api(world):
    set_terms(world, labels={"state.review": "NRB", "role.sma": "PA", "field.effect": "Harm"})
    problem, client = world.in_review(), browser(world.viewer)
    page = one_line(client.get(problem.get_absolute_url()).text)
    assert all(
        each in page for each in ("> NRB </span>", "<td>PA (S&amp;MA)</td>", "<dt>Harm</dt>")
    )
    assert ">NRB</span>" in client.get("/projects/LV/problems/").text
    shown = api(world.viewer).get("/api/v1/projects/LV/problems/LV-0001/").json()
    assert (shown["state"], shown["unsigned"]) == ("review", ["engineer", "sma"])
    set_terms(world, labels={})
    assert "NRB" not in client.get("/projects/LV/problems/").text and findings() == []


@pytest.mark.parametrize(
    "labels",
    [{"state.review": "closed"}, {"role.sma": "QA", "role.engineer": "qa"}, {"state.x": "y"}, []],
)
def test_a_label_that_would_mislead_is_refused(world, labels):
    with pytest.raises(ValidationError, match="labels"):
        set_terms(world, labels=labels)


def test_numbers_change_form_without_a_gap_and_old_ones_stay(world):
    old = world.file()
    set_terms(world, number_format="{key}-NCR-{year}-{number}")
    number = f"LV-NCR-{timezone.localdate().year}-0002"
    new = world.file(description=f"Like LV-0001 and {number}, not LV-0002 or LV-NCR-0001.")
    assert (fresh(old).number, new.number) == ("LV-0001", number)
    assert find_problem(world.project, number.lower().replace("-000", "-")) == new
    client = browser(world.viewer)
    page = client.get(new.get_absolute_url()).text
    assert f"{number}</a>, not LV-0002 or LV-NCR-0001." in page and "LV-0001</a> and" in page
    found = api(world.viewer).get(f"/api/v1/projects/LV/problems/?q={number}").json()
    assert found["results"][0]["number"] == number


@pytest.mark.parametrize(
    "wrong",
    ["NCR-{number}", "{key}-{number}-A", "{key.__class__}-{number}", "{key}-a/b-{number}"],
)
def test_a_format_that_could_not_be_found_again_is_refused(world, wrong):
    with pytest.raises(ValidationError, match="number_format"):
        set_terms(world, number_format=wrong)
