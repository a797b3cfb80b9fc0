from praca.problems.cause_tree import CauseTree
from praca.problems.services import causes
from tests.praca.attachments.files import attach
from tests.world import fresh, version


def cause(world, problem, text="A cut seal", **values):
    return causes.add_cause(world.engineer, problem, text=text, **values)


def change(world, node, **values):
    return causes.edit_cause(world.engineer, node, version(node.problem), **values)


def outline(problem):
    return [str(branch) for branch in CauseTree(fresh(problem)).walk()]


def add(world, text):
    problem = world.project.problems.filter(state="analysis").earliest("sequence")
    file = attach(world.engineer, problem, name="cited.txt")
    texts = {"evidence": text, "no_action_reason": text, "owner": world.engineer}
    top = cause(world, problem, text, state="root", category="design", files=[file], **texts)
    cause(world, problem, text, parent=top, state="contributing")
    return {"causes": top}
