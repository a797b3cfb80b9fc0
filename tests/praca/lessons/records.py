from praca.lessons import services
from tests.world import code, fresh, proof


def write(world, problem, **values):
    usual = {
        "title": "Chamfer every seal bore",
        "what_happened": "A sharp bore edge cut the seal at assembly.",
        "what_to_do": "Call out a lead-in chamfer on the drawing.",
    }
    return services.write_lesson(world.engineer, problem, **usual | values)


def publish(world, lesson, audience="project"):
    seen = fresh(lesson).version
    return services.publish_lesson(world.sma, lesson, seen, proof(world.sma), audience)


def add(world, text):
    problem = world.project.problems.submitted().earliest("sequence")
    texts = dict.fromkeys(("title", "what_happened", "what_to_do"), text)
    lists = {"items": [world.project.root_item], "codes": [code(881)]}
    published = publish(world, write(world, problem, **texts, **lists))
    return {"lessons": write(world, problem, **texts, **lists), "published-lessons": published}
