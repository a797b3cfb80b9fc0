"""Short ways to take a report's articles through their steps."""

from praca.articles import services
from tests.praca.hardware.shop import Shop
from tests.world import fresh, proof, version


class Bench:
    def __init__(self, world, **report):
        self.world, self.shop, self.problem = world, Shop(world), world.file(**report)

    def add(self, *parts, hold=False, user=None):
        """Each part is a serial number, or a lot and a quantity."""
        lines = [
            {"unit": self.shop[part]}
            if isinstance(part, str)
            else {"lot": part[0], "quantity": part[1]}
            for part in parts
        ]
        lines = [line | {"hold": hold} for line in lines]
        return services.add_lines(user or self.world.engineer, self.problem, lines)

    def take(self, name, lines, *values, user=None, **more):
        user = user or self.world.engineer
        step = getattr(services, name)
        return step(user, self.problem, version(self.problem), lines, *values, **more)

    def signed(self, name, lines, user=None, **more):
        user = user or self.world.sma
        return self.take(name, lines, proof(user), "Gauged.", user=user, **more)

    def sign(self, decision, *users):
        for user in users or (self.world.engineer, self.world.sma):
            services.sign(user, decision, version(decision), proof(user))
        return fresh(decision)

    def hear(self, decision, choice="for", ruling="approved"):
        world = self.world
        services.put_before_board(world.sma, decision, version(decision), world.convene())
        for member in (world.engineer, world.sma):
            services.vote(member, decision, version(decision), choice, "So.")
        sma = world.sma
        return services.decide(sma, decision, version(decision), proof(sma), ruling, "Margins.")

    def dispose(self, lines, disposition):
        decision = self.sign(self.take("propose", lines, disposition, "It is right."))
        return self.hear(decision) if decision.needs_board else decision

    def statuses(self):
        return [(line.quantity, line.status) for line in self.problem.article_lines.all()]
