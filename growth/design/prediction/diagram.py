"""An item's block diagram, with each block leading to its item."""

from django.urls import reverse

from growth.design.prediction.tree import Node
from growth.drawing.block_diagram import Diagram, Label
from growth.methods.blocks import reliability_of
from growth.methods.percent import percent
from praca.projects.models import Project


def diagram_of(project: Project, top: Node) -> Diagram:
    labels, start = {}, reverse("design", args=[project.key])
    for node in (top, *top.below()):
        url = "" if node is top else f"{start}{node.key}/"
        for block in (node.one, node.block):
            figure = percent(reliability_of(block.hazard))
            if node.gaps:
                figure = f"≤ {figure}"
            labels[block] = Label(figure if node.known else "No prediction", url, not node.known)
    return Diagram(f"Block diagram of {top.name}", top.block, labels, room=1060)
