"""Short ways to export a world's project, and to import it as a new one."""

import hashlib
import io
import json
import zipfile
from copy import copy

from praca.exports.archive import Archive
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.projects import services as projects


def exported(world):
    return b"".join(Archive(world.admin, world.project).chunks())


def new_project(world, key="NEW"):
    """The same people, in an empty project."""
    there = copy(world)
    there.project = projects.create_project(world.root, key, name="New")
    for role in ("admin", "engineer", "sma"):
        projects.set_roles(world.root, there.project, getattr(world, role), [role])
    return there


def importer(world, data, user=None):
    return Importer(user or world.admin, world.project, "project", Choices.of({})).read(
        "lv.zip", data
    )


def move(world, key="NEW"):
    """The new project's world. It has `.record`, the import, and `.said`."""
    data, there = exported(world), new_project(world, key)
    there.record, lines = importer(there, data).commit()
    there.said = "\n".join(lines)
    return there


def files_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files, *, mend_checksums=False):
    if mend_checksums:
        manifest = json.loads(files["manifest.json"])
        manifest["files"] = {
            name: {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
            for name, content in files.items()
            if name != "manifest.json"
        }
        files = files | {"manifest.json": json.dumps(manifest).encode()}
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()
