"""Never edit this test or its file. They stand for the projects that users have saved: if they fail, fix the code."""

import json
from math import exp
from pathlib import Path

import pytest

import relidraw

FILE = Path(__file__).with_name("version_1.relidraw")
CONTENT = json.loads(FILE.read_text("utf-8"))
UNIT = exp(-0.1)
TWO_OF_THREE = 3 * UNIT**2 - 2 * UNIT**3
COLD_PAIR = UNIT * (1 + 0.9 * 0.1)
# A pair fails together with chance q2 and singly with q1; the alpha model gives q2 = 2 a2 / (a1 + 2 a2) q.
SHARED = (0.1, 0.1, 0.1 / 1.05, 0.1)
PAIRS = [(1 - 0.01 * share) * (1 - 0.01 * (1 - share)) ** 2 for share in SHARED]


def at_100(name):
    return relidraw.evaluate(relidraw.load(FILE), name, times=[100])


def test_every_value_survives_opening_and_saving(tmp_path):
    relidraw.save(relidraw.load(FILE), tmp_path / "again.relidraw")
    again = relidraw.load(tmp_path / "again.relidraw")
    assert again == relidraw.load(FILE)
    for key in ("title", "time_unit", "horizon", "parameters"):
        assert getattr(again, key) == CONTENT[key]
    saved = json.loads((tmp_path / "again.relidraw").read_text("utf-8"))
    if saved["version"] == 1:
        assert saved == CONTENT


@pytest.mark.parametrize("name", [diagram["name"] for diagram in CONTENT["diagrams"]])
def test_every_diagram_evaluates(name):
    result = at_100(name)
    assert result.measures or result.curves


@pytest.mark.parametrize(
    ("name", "curve", "expected"),
    [
        ("Vote", "reliability", TWO_OF_THREE),
        ("Bridge", "reliability", 0.81 * 0.99 + 0.18 * 0.9),
        ("Cold pair", "reliability", COLD_PAIR),
        ("Parts", "reliability", TWO_OF_THREE * 0.99 * COLD_PAIR),
        ("Tree of parts", "reliability", TWO_OF_THREE * 0.99 * COLD_PAIR),
        ("Common causes", "reliability", PAIRS[0] * PAIRS[1] * PAIRS[2] * PAIRS[3]),
        ("Tree of common causes", "reliability", PAIRS[0] * PAIRS[1] * PAIRS[2] * PAIRS[3]),
        ("Gates", "unavailability", 0.028 * 0.18 * UNIT),
        ("Chain", "availability", (0.1 + 0.001 * exp(-10.1)) / 0.101),
    ],
)
def test_curves_keep_their_meaning(name, curve, expected):
    assert at_100(name).curves[curve][0] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "measure", "expected"),
    [
        ("Timers", "availability", 90 / (90 + 0.75 * 4 + 0.25 * 28)),
        ("Repaired pair", "mttf", (2 * 0.001 + 0.1) / 0.001**2),
        ("Server", "cost_rate", 2 * 10 / 1000),
    ],
)
def test_measures_keep_their_meaning(name, measure, expected):
    assert at_100(name).measures[measure] == pytest.approx(expected, rel=1e-9, abs=0)
