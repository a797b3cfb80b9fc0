"""Building a report's cause tree. Several people can work on different causes at once."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.cause_tree import FISHBONE, MOST_CAUSES, MOST_LEVELS, Branch, CauseTree
from praca.problems.models import Attachment, CauseNode, CorrectiveAction, Problem
from praca.problems.services.editing import add_row, check_worker
from praca.problems.services.locking import announce, locked

_LIST_MARK = re.compile(r"^(?:[-*•–]|(?:[0-9]{1,3}|[a-z])[.)])(?:\s+|$)")


@contextmanager
def _editing(user: User, problem: Problem) -> Iterator[CauseTree]:
    with locked(user, problem) as standing:
        standing.require("edit_analysis")
        problem, before = standing.problem, standing.problem.version
        yield CauseTree(problem)
        if problem.version != before:
            problem.authors.add(user)
            announce(user, problem)


def _current(tree: CauseTree, node: CauseNode, version: int) -> Branch:
    if node.pk not in tree.by_id:
        raise Refused("This cause has been struck out.")
    journal.require_row_seen(tree.problem, version, node)
    return tree.by_id[node.pk]


def add_cause(user: User, problem: Problem, **values: Any) -> CauseNode:
    """It goes after its siblings, and takes its parent's category unless it is given one."""
    with _editing(user, problem) as tree:
        parent, files = values.pop("parent", None), values.pop("files", ())
        (node,) = _add(user, tree, parent, [(0, values)])
        _cite(user, tree, node, files)
        return node


def add_outline(
    user: User, problem: Problem, text: str, parent: CauseNode | None = None
) -> list[CauseNode]:
    """A cause for each line. A line that is indented further is a cause of the one above."""
    lines = list(_read_outline(required_text("text", f"|{text}")[1:]))
    if not lines:
        raise ValidationError({"text": "Write a cause."})
    with _editing(user, problem) as tree:
        return _add(user, tree, parent, [(level, {"text": words}) for level, words in lines])


def _read_outline(text: str) -> Iterator[tuple[int, str]]:
    indents: list[int] = []
    for line in text.expandtabs(4).splitlines():
        if words := _LIST_MARK.sub("", line.strip()):
            indent = len(line) - len(line.lstrip())
            indents = [*(each for each in indents if each < indent), indent]
            yield len(indents) - 1, words


def start_fishbone(user: User, problem: Problem) -> list[CauseNode]:
    """Adds those of the usual six that the tree lacks."""
    with _editing(user, problem) as tree:
        present = {top.node.text for top in tree.tops}
        lacking = [(0, {"text": name}) for name in FISHBONE if name not in present]
        return _add(user, tree, None, lacking) if lacking else []


def _add(
    user: User,
    tree: CauseTree,
    parent: CauseNode | None,
    lines: Sequence[tuple[int, dict[str, Any]]],
) -> list[CauseNode]:
    """Each line is a level below `parent`, from 0, and the cause's values."""
    if len(tree) + len(lines) > MOST_CAUSES:
        message = f"A tree holds at most {MOST_CAUSES} causes. Give a branch its own report."
        raise ValidationError({"text": message})
    _check_place(tree, parent, levels=1 + max(level for level, _ in lines))
    path, added = [parent and tree.by_id[parent.pk].node], []
    first = _next_position(tree, parent)
    for place, (level, values) in enumerate(lines):
        above = path[level]
        node = CauseNode(problem=tree.problem, parent=above, position=first + place)
        assign(node, _checked(tree, values), CauseNode.FIELDS)
        node.category = node.category or (above.category if above else "")
        journal.create(user, "cause.added", node, subject=tree.problem)
        path = [*path[: level + 1], node]
        added.append(node)
    return added


def _next_position(tree: CauseTree, parent: CauseNode | None) -> int:
    siblings = tree.siblings_under(parent.pk if parent else None)
    return max((each.position for each in siblings), default=0) + 1


def _check_place(tree: CauseTree, parent: CauseNode | None, levels: int) -> None:
    if parent and parent.pk not in tree.by_id:
        raise ValidationError({"parent": "Choose a cause that stands in this report’s tree."})
    if (tree.by_id[parent.pk].depth if parent else 0) + levels > MOST_LEVELS:
        raise ValidationError({"parent": f"A tree has at most {MOST_LEVELS} levels."})


def _checked(tree: CauseTree, values: dict[str, Any], node: Any = None) -> dict[str, Any]:
    new = {name: value for name, value in values.items() if value != getattr(node, name, None)}
    check_worker(tree.problem, new, "owner")
    if new.get("action") and new["action"] not in tree.problem.plan.rows("actions"):
        raise ValidationError({"action": "Choose one of this report’s corrective actions."})
    if isinstance(values.get("text"), str):
        return values | {"text": " ".join(values["text"].split())}
    return values


def _cite(user: User, tree: CauseTree, node: CauseNode, files: Sequence[Attachment]) -> None:
    if files and not set(files) <= {*tree.problem.rows("attachments"), *node.files}:
        raise ValidationError({"files": "Choose files that are attached to this report."})
    journal.set_members(user, "cause_file", node.cited, "attachment", files, tree.problem)


def edit_cause(user: User, node: CauseNode, version: int, **values: Any) -> CauseNode:
    """A new `parent` moves it there, with all that is below it."""
    with _editing(user, node.problem) as tree:
        branch, problem = _current(tree, node, version), tree.problem
        node, files = branch.node, values.pop("files", None)
        values, allowed = _checked(tree, values, node), [*CauseNode.FIELDS]
        if (parent := values.get("parent", node.parent)) != node.parent:
            below = list(branch.walk())
            if parent in [each.node for each in below]:
                message = "That would make a loop: a cause cannot lie under itself."
                raise ValidationError({"parent": message})
            _check_place(tree, parent, 1 + max(each.depth for each in below) - branch.depth)
            values["position"] = _next_position(tree, parent)
            allowed.append("position")
        journal.update(user, "cause.edited", node, values, allowed=allowed, subject=problem)
        if files is not None and set(files) != set(node.files):
            journal.require_seen(problem, version, "cause_file.added", "cause_file.removed")
            _cite(user, tree, node, files)
        return node


def move_cause(user: User, node: CauseNode, version: int, direction: str) -> CauseNode:
    """`up` or `down` among its siblings, `in` under the one before it, or `out` a level."""
    with _editing(user, node.problem) as tree:
        node = _current(tree, node, version).node
        siblings = tree.siblings_under(node.parent_id)
        place = siblings.index(node)
        if direction in ("up", "down"):
            if 0 <= (beside := place + (1 if direction == "down" else -1)) < len(siblings):
                swapped = ((node, siblings[beside].position), (siblings[beside], node.position))
                for each, position in swapped:
                    values = {"position": position}
                    journal.update(user, "cause.moved", each, values, subject=tree.problem)
        elif direction == "in" and place:
            return edit_cause(user, node, version, parent=siblings[place - 1])
        elif direction == "out" and node.parent:
            return edit_cause(user, node, version, parent=node.parent.parent)
        return node


def strike_cause(user: User, node: CauseNode, version: int, reason: str) -> CauseNode:
    """With all that is below it."""
    with _editing(user, node.problem) as tree:
        branch, reason = _current(tree, node, version), required_text("reason", reason)
        for each in branch.walk():
            _current(tree, each.node, version)
            struck, problem = {"removed": True}, tree.problem
            journal.update(
                user, "cause.struck_out", each.node, struck, subject=problem, reason=reason
            )
        return branch.node


def add_action_for_cause(
    user: User, node: CauseNode, version: int, **values: Any
) -> CorrectiveAction:
    with _editing(user, node.problem) as tree:
        node, problem = _current(tree, node, version).node, tree.problem
        action = add_row(user, problem, problem.version, CorrectiveAction, **values)
        edit_cause(user, node, version, action=action, no_action_reason="")
        return action
