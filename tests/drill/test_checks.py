"""The drill's checks can fail. The drill itself is no part of the suite: run `make drill`."""

from growth.models import Run, Track
from praca.problems import services
from tests.drill import checks
from tests.drill.client import Book
from tests.drill.load import EFFECTIVENESS, SEVERITY


def test_a_lost_doubled_or_partial_write_is_named(world):
    book, campaign = Book(), world.campaign(default_severity=SEVERITY)
    world.run(campaign, notes="a")
    book.note("run", "a", "QUAL", 1, None)
    problem = world.run(campaign, "fail", notes="landed").problem
    book.unanswered |= {"landed", "never landed"}
    assert [*checks.writes(book), *checks.numbers()] == []

    book.note("comment", problem.number, "b")
    assert list(checks.writes(book)) == ["Lost: ('comment', 'LV-0001', 'b')"]
    for _ in range(2):
        services.add_comment(world.sma, problem, "b")
    (finding,) = checks.writes(book)
    assert finding.startswith("Doubled")

    world.run(campaign, notes="never landed")  # As a failure would be without its report.
    assert "Lost: ('report', 'its report', 'never landed')" in checks.writes(book)
    Run.objects.filter(notes="a").delete()
    assert "have a gap" in next(checks.numbers())


def test_a_figure_that_is_behind_or_wrong_is_named(world):
    book, campaign = Book(), world.campaign(effectiveness=EFFECTIVENESS)
    world.run(campaign)
    assert list(checks.jobs()) == ["Stuck: 1 figures."]
    world.figures(campaign)
    assert "its runs should give 0.5." in next(checks.figures(book))
    book.events["QUAL"].append("pass")
    assert [*checks.figures(book), *checks.jobs()] == []
    Track.objects.update(points=[])
    assert "differ from a fresh replay" in next(checks.figures(book))


def test_writes_that_wait_for_redis_are_named_but_a_busy_machine_is_not():
    assert list(checks.answer_times([0.05] * 10 + [5.0] * 10, [0.05] * 20))
    assert not list(checks.answer_times([1.5] * 20, [1.2] * 20))
