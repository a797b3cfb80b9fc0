from tests.praca.actions.records import other, team
from tests.praca.causes.records import cause
from tests.praca.effectiveness.records import plan, sign
from tests.praca.lessons.records import publish, write
from tests.praca.printing.reading import Printed
from tests.world import api, browser


def printed(world, problem):
    return Printed(browser(world.viewer).get(f"{problem.get_absolute_url()}8d.pdf").content)


def test_each_record_stands_under_its_discipline(world):
    problem = world.analyse(world.file(containment="Tests stopped."))
    cause(
        world, problem, "No lead-in", state="root", category="design", action=problem.actions.get()
    )
    other(world, problem, team=team(world))
    other(world, problem, type="preventive", text="Audit the drawings.")
    sign(world, plan(world, world.advance(problem, "closed")))
    publish(world, write(world, problem))
    form = printed(world, problem)
    wanted = {
        "D1 Team": ("Propulsion", "Verified the fix"),
        "D2 The problem": ("It leaked.",),
        "D3 Containment": ("Tests stopped.", "Quarantine the lot.", "Rework or rewrite"),
        "D4 Root causes": ("A sharp edge on the bore.", "No lead-in"),
        "D5 Corrective": ("Chamfer the bore.",),
        "D6 Implementation": ("Retested.", "Leak checks reviewed."),
        "D7 Preventing": ("Audit the drawings.", "Chamfer every seal bore"),
        "D8 Closure": ("I approve the closure",),
    }
    for (title, texts), following in zip(
        wanted.items(), [*list(wanted)[1:], "Attachments"], strict=True
    ):
        assert all("".join(text.split()) in form.between(title, following) for text in texts), title


def test_any_report_prints_and_says_what_it_lacks(world):
    problem = world.advance(world.file(), "void")
    assert printed(world, problem).lacks("VOID. D8 gives the reason.", "Nothing is recorded.") == []
    answer = api(world.viewer).get(f"/api/v1{problem.get_absolute_url()}8d.pdf")
    assert answer["Content-Disposition"] == 'inline; filename="LV-0001-8D.pdf"'
