"""Study files over tiny instances."""

from pareto_wsn.files.atomic_writing import write_json
from tests.support import random_instance

# Two sites and two targets in a row. A `far` sensor on the first site senses both targets, for 5.
# `near` ones sense one each, for 2 + 2. So the front is (1, 5), (2, 4).
ROW = {
    "name": "row",
    "sink": {"x": 0, "y": 0},
    "sites": [[1, 0], [3, 0]],
    "targets": [[1, 0], [3, 0]],
    "types": [
        {"name": "near", "sensing": 1, "radio": 2, "cost": 2},
        {"name": "far", "sensing": 2, "radio": 2, "cost": 5},
    ],
}


def write_study(folder, text="", instances='"row.json"'):
    write_json(folder / "row.json", ROW)
    path = folder / "study.toml"
    path.write_text((f"instances = [{instances}]\n" if instances else "") + text, "utf-8")
    return path


def write_random_study(folder, count):
    instances = {f"tiny-{seed}": random_instance(seed, sites=5) for seed in range(count)}
    for name, instance in instances.items():
        write_json(folder / f"{name}.json", instance.to_dict())
    return write_study(folder, instances='"tiny-*.json"'), instances


def stored_files(output):
    """Each stored file, with what would change if it were written again."""
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in output.glob("cases/*/*.json")}
