from praca.articles import services
from praca.hardware.services import add_lot
from praca.projects.services import create_unit
from tests.world import proof, version


def add(world, text):
    """A held unit, and a lot of which some is cleared and some is before the board."""
    user, project = world.engineer, world.project
    problem = project.problems.filter(state="analysis").earliest("sequence")
    lot = add_lot(user, project, item=project.root_item, code=f"of {text}")
    unit = create_unit(user, project, serial=f"held {text}")
    lines = [{"unit": unit, "hold": True}, *[{"lot": lot, "quantity": 2}] * 2]
    held, good, bad = services.add_lines(user, problem, lines, text)
    services.clear(world.sma, problem, version(problem), [good], proof(world.sma), text)
    decision = services.propose(user, problem, version(problem), [bad], "repair", text)
    services.put_before_board(world.sma, decision, version(decision), world.convene())
    services.vote(user, decision, version(decision), "against", text)
    return {"articles": held, "decisions": decision, "article-decisions": decision}
