"""Any document gives a result or an InputError. Set FUZZ_ROUNDS for a longer run."""

import copy
import json
import os
import random
import shutil

import pytest

from pareto_wsn import InputError, read_front, read_instance
from pareto_wsn.files.json_toml import read_document
from tests.support import ORCHARD, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::pareto_wsn.problem.notes.InputNote")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
VALUES = [
    *(
        None,
        True,
        False,
        0,
        1,
        2,
        -1,
        0.5,
        -0.0,
        1e30,
        1e-30,
        1e308,
        10**30,
        10**400,
        float("nan"),
        float("inf"),
    ),
    *(
        "",
        " ",
        "A",
        "1",
        "sites",
        "level",
        "local",
        "EPSG:2056",
        "\0",
        "\ud800",
        "posts.csv",
        "garden.geojson",
    ),
    *(
        [],
        [[]],
        [None],
        [1, 2],
        [[0, 0], [1, 1]],
        ["A", "B"],
        {},
        {"": 1},
        {"x": 1},
        {"id": "A"},
        {"site": "A"},
    ),
    *({"lon": 8.54, "lat": 47.37}, {"file": "survey.csv"}, {"polygon": [[0, 0], [9, 0], [0, 9]], "step": 3}),
]
KEYS = (
    "format sink sinks sites targets field walls links covers background floor_height coverage cover_share "
    "max_hops routes x y z floor lon lat id site cost allow installed weight file where columns crs step "
    "layer unit loss opaque by radius type coordinates bounds refuted_mixes constrained digest currency"
).split()


def slots(data):
    """Each container in the document, with one of its keys."""
    for key in range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ():
        yield data, key
        yield from slots(data[key])


def mutated(data, draw):
    data = copy.deepcopy(data)
    for _ in range(draw.choice([1, 1, 2, 3])):
        every = list(slots(data))
        # Keys near the top are few, and would seldom be drawn.
        container, key = draw.choice(every if draw.random() < 0.7 else [(data, key) for key in data])
        other, other_key = draw.choice(every)
        value = copy.deepcopy(draw.choice(VALUES) if draw.random() < 0.8 else other[other_key])
        action = draw.random()
        if action < 0.15 and len(container) > 1:
            del container[key]
        elif action < 0.45 and isinstance(container, dict):
            container[draw.choice(KEYS)] = value
        else:
            container[key] = value
    return data


@pytest.mark.parametrize(
    ("name", "entry"),
    [
        *(
            (name, "mutant.json")
            for name in ("instance-1.toml", "instance-2.toml", "measured-2.toml", "office.toml")
        ),
        *((name, name) for name in ("front-1.json", "front-2.json")),
        ("office-rooms.geojson", "office.toml"),
    ],
)
def test_a_mutated_document_is_read_or_refused(tmp_path, name, entry):
    for folder in (ROOT / "tests" / "samples", ORCHARD.parent):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    original, draw, refused = read_document(tmp_path / name), random.Random(name), 0
    for _ in range(ROUNDS):
        text = json.dumps(mutated(original, draw))
        (tmp_path / (entry if name.endswith(".toml") else name)).write_text(text)
        try:
            (read_front if name.startswith("front") else read_instance)(tmp_path / entry).to_dict()
        except InputError as error:
            assert error.faults, text
            refused += 1
    assert 0 < refused < ROUNDS
