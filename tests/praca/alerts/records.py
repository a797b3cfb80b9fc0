from praca.alerts import services
from praca.alerts.standing import standing_of
from praca.hardware.services import add_lot
from praca.projects.services import create_item, create_unit
from tests.world import fresh, proof


def send(world, parts="BRG-100", **values):
    values = {"number": "GA-24-01", "title": "Soft races"} | values
    return services.send_alert(world.engineer, world.project, parts=parts, **values)[0]


def respond(world, alert, outcome="no_impact", **values):
    alert = fresh(alert)
    values = {"rationale": "Margin.", "fingerprint": standing_of(alert).fingerprint} | values
    return services.respond(
        world.sma, alert, alert.version, proof(world.sma), outcome=outcome, **values
    )


def add(world, text):
    by, number = (world.engineer, world.project), world.project.alerts.count()
    item = create_item(*by, key=f"ALERTED{number}", name=text, part_number=f"{number}{text}")
    add_lot(*by, item=item, code=text, supplier=text)
    create_unit(*by, item, serial=f"alerted {number}{text}", lot=text)
    texts = dict.fromkeys(("title", "text", "maker", "lots"), text)
    alert = send(world, item.part_number, number=f"{number}{text}", **texts)
    respond(world, alert, rationale=text)
    return {"alerts": alert}
