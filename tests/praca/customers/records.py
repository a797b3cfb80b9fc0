from praca.articles import services as articles
from praca.customers import services
from praca.projects.services import create_unit
from tests.praca.guests.records import guest
from tests.praca.procedure.records import change, raise_class, report_class
from tests.world import fresh, proof, version


def signed_by_team(world, problem):
    """Takes it through the board and the team's review signatures."""
    problem = world.advance(problem, "review")
    if problem.awaits_board:
        world.pass_board(problem)
    for role in problem.signers:
        world.sign(problem, getattr(world, role))
    return fresh(problem)


def ask(world, subject, customer):
    return services.ask_customer(world.sma, subject, version(subject), customer)


def answer(row, answer="approved", comment="", user=None):
    user = user or row.guest
    return services.answer_request(user, row, version(row), proof(user), answer, comment)


def add(world, text):
    """The customer is asked about an article of the first report, and declines."""
    row = report_class(world, "For the customer", rank=1, customer="always")
    problem = raise_class(
        world, world.project.problems.filter(state="analysis").earliest("sequence"), row
    )
    change(world, row, retired=True)
    unit = create_unit(world.engineer, world.project, serial=f"scrapped {text}")
    lines = articles.add_lines(world.engineer, problem, [{"unit": unit}])
    decision = articles.propose(world.engineer, problem, version(problem), lines, "scrap", text)
    for user in (world.engineer, world.sma):
        articles.sign(user, decision, version(decision), proof(user))
    asked = answer(ask(world, decision, guest(world, "buyer")), "declined", text)
    return {"customer-approvals": asked, "approval-requests": asked}
