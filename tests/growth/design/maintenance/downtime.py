from growth.design.maintenance import services
from growth.design.maintenance.figures import by_item
from growth.design.maintenance.records import read_records

API = "/api/v1/projects/LV"


def rows(world):
    return {row["item"]: row for row in by_item(read_records(world.project))}


def down(world, report, *hours):
    names = ("repair_hours", "logistics_hours", "administrative_hours")
    return services.record_downtime(world.engineer, report, **dict(zip(names, hours, strict=False)))
