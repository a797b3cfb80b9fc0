"""An export by the released commit cefb28c goes on importing. Never edit or remake export.zip.

It is what that commit's `praca export` wrote for project LV of site.tar.xz.
"""

from pathlib import Path

import pytest

from praca.audit.verify import findings
from praca.transfer.models import SignatureElsewhere
from tests.praca.imports.loading import accept
from tests.praca.transfer.moving import importer
from tests.released.stored_site import RELIABILITY
from tests.world import browser


def test_its_export_is_imported(world, settings, tmp_path):
    settings.ATTACHMENTS = tmp_path
    record, _ = importer(world, Path(__file__).with_name("export.zip").read_bytes()).commit()

    project, client = world.project, browser(world.viewer)
    assert dict(project.problems.values_list("number", "state")) == {
        "LV-0001": "closed",
        "LV-0002": "closed",
        "LV-0003": "analysis",
        "LV-0004": "analysis",
    }
    assert (project.runs.count(), SignatureElsewhere.objects.count()) == (5, 18)
    assert "LV-0004" in client.get("/projects/LV/problems/?q=chafing").text
    assert "Größe: 4 µm over. 漏" in client.get("/projects/LV/problems/LV-0002/").text

    campaign = project.campaigns.get()
    assert world.reliability(campaign) < RELIABILITY
    accept(world.sma, record, effectiveness=1)
    assert world.reliability(campaign) == pytest.approx(RELIABILITY, abs=1e-12)
    assert findings() == []
