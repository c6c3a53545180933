"""A result and its inputs as plain tables, which every kind of report lays out in its own way."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from relidraw.model.diagram import Diagram, Node
from relidraw.model.fields import DiagramName, Field, Flag, Number, Raw, Record, unit_text
from relidraw.model.figures import Floats
from relidraw.model.kinds.kind import COSMETIC_KEYS
from relidraw.model.laws import LawField
from relidraw.model.laws.conversion import law_text
from relidraw.model.project import Project
from relidraw.model.quantities import CURVES, FAILURE_SHARE, IMPORTANCES, MEASURES, STATE_FIGURES, Quantity
from relidraw.model.record_list import RecordField, RecordList, ValueList
from relidraw.model.result import Approximation, Bound, NamedSets, Result, column
from relidraw.model.wording import counted, number_text, raw_number_text, uncertain_text


@dataclass(frozen=True)
class Figure:
    """A number in a table. A probability brings its complement, so that it never reads as 1 when it is not."""

    value: float
    complement: float | None = None
    margin: float = 0.0
    bound: Bound | None = None

    def __str__(self) -> str:
        return str(self.bound) if self.bound else uncertain_text(self.value, self.margin, self.complement)


Cell = str | Figure


@dataclass(frozen=True)
class Table:
    """A table that `runs_over_time` has a row for each time."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    runs_over_time: bool = False


def figure_of(quantity: Quantity, figures: Mapping[str, float], margins: Mapping[str, float]) -> Figure:
    complement = figures.get(quantity.complement, math.nan) if quantity.complement else None
    margin = margins.get(quantity.key, 0.0)
    if complement is not None and complement < 0.5:
        # The two add up to 1, so the smaller one's margin holds for both.
        margin = margins.get(quantity.complement or "", margin)
    return Figure(figures.get(quantity.key, math.nan), complement, margin)


def measure_of(result: Result, quantity: Quantity) -> Figure:
    return replace(figure_of(quantity, result.measures, result.margins), bound=result.bounds.get(quantity.key))


def quantity_text(quantity: Quantity, figure: Figure, time_unit: str) -> str:
    """Such as "9,381.2 h"."""
    has_unit = figure.bound or math.isfinite(figure.value)
    return f"{figure} {unit_text(quantity.unit, time_unit) if has_unit else ''}".rstrip()


def method_text(result: Result) -> str:
    if result.method != "simulate":
        return result.method
    exact = result.measures.keys() - result.standard_errors.keys() - result.bounds.keys()
    return "partly simulated" if exact and result.counts_repair else "simulated"


def label_in(result: Result, quantity: Quantity) -> str:
    """Where a figure has a twin without repair, its own label says that it counts repair."""
    has_twin = f"{quantity.key}_without_repair" in {*result.measures, *result.curves}
    return f"{quantity.label} with repair" if has_twin and result.counts_repair else quantity.label


def telling_quantities(result: Result, quantities: Mapping[str, Quantity], present: Container[str]) -> list[Quantity]:
    """Where nothing is repaired, some figures only repeat others, or say that everything fails in the end."""
    dull = set() if result.counts_repair else {key for key in quantities if key.endswith("_without_repair")}
    if quantities is MEASURES and not result.counts_repair and result.measures.get("availability") == 0:
        dull |= {"availability", "unavailability", "failure_frequency"}
    return [quantity for key, quantity in quantities.items() if key in present and key not in dull]


def _heading(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def result_tables(project: Project, result: Result) -> list[Table]:
    """The tables that have something in them."""
    return [table for table in _tables(result, project.time_unit) if table.rows]


def _tables(result: Result, unit: str) -> Iterator[Table]:
    def heading(quantity: Quantity) -> str:
        return _heading(label_in(result, quantity), unit_text(quantity.unit, unit))

    margins = result.other_margins
    time_heading = _heading("Time", unit)
    measures = telling_quantities(result, MEASURES, result.measures)
    yield Table(
        "Measures",
        ("Measure", "Value"),
        [(heading(q), measure_of(result, q)) for q in measures],
    )

    curves = telling_quantities(result, CURVES, result.curves)
    rows: list[tuple[Cell, ...]] = [
        (Figure(time), *(figure_of(quantity, figures, errors) for quantity in curves))
        for time, figures, errors in _by_time(result.times, result.curves, result.curve_margins)
    ]
    yield Table("Curves", (time_heading, *map(heading, curves)), rows, runs_over_time=True)

    rows = [
        (Figure(percent), Figure(time, margin=margins.percentile_lives.get(percent, 0.0)))
        for percent, time in result.percentile_lives.items()
    ]
    yield Table("Percentile lives", ("Reliability (%)", time_heading), rows)

    rows = [
        (name, *(figure_of(q, row, margins.states.get(name, {})) for q in STATE_FIGURES.values()))
        for name, row in result.states.items()
    ]
    yield Table("States", ("State", *map(heading, STATE_FIGURES.values())), rows)

    rows = [
        (Figure(time), *(Figure(value, margin=errors.get(name, 0.0)) for name, value in row.items()))
        for time, row, errors in _by_time(result.times, result.state_curves, result.state_curve_margins)
    ]
    yield Table("State probabilities", (time_heading, *result.state_curves), rows, runs_over_time=True)

    rows = [
        (name, Figure(share, margin=margins.failure_shares.get(name, 0.0)))
        for name, share in result.failure_shares.items()
    ]
    yield Table("Shares of the system's failures", ("Component", FAILURE_SHARE.label), rows)
    yield approximation_table(result, unit)
    yield best_intervals_table(result, unit)
    yield from _durability_tables(result, unit)

    when = f"at {number_text(result.times[-1])} {unit}".rstrip() if len(result.times) else ""
    rows = [
        (
            name,
            *(
                figure_of(q, column(found, -1), column(margins.importance.get(name, {}), -1))
                for q in IMPORTANCES.values()
            ),
        )
        for name, found in result.importance.items()
    ]
    yield Table(f"Importance {when}", ("Component", *(q.label for q in IMPORTANCES.values())), rows)
    yield from _sets_table("minimal cut set", result.cut_sets, when)
    yield from _sets_table("minimal path set", result.path_sets, when)
    yield Table("Notes", (), [(note,) for note in result.notes])


def contributions_table(result: Result, time_unit: str) -> Table:
    elements = result.durability.elements if result.durability else {}
    rows: list[tuple[Cell, ...]] = [(name, role, *map(Figure, figures)) for name, (role, *figures) in elements.items()]
    when = f" at {number_text(result.times[-1])} {time_unit}".rstrip() if rows else ""
    header = ("Element", "Role", "Significance", _heading("Contribution", unit_text("rate", time_unit)))
    return Table(f"Significance and contribution{when}", header, rows)


def _durability_tables(result: Result, time_unit: str) -> Iterator[Table]:
    if (found := result.durability) is not None:
        time = _heading("Time", time_unit)
        yield Table("Overhauls", (time, "Peak"), [tuple(map(Figure, overhaul)) for overhaul in found.overhauls])
        shares = [(Figure(at), *map(Figure, row.values())) for at, row, _ in _by_time(result.times, found.shares, {})]
        yield Table(
            "Shares of the fall in reliability",
            (time, *map(str.capitalize, found.shares)),
            list(shares),
            runs_over_time=True,
        )
        yield contributions_table(result, time_unit)


def best_intervals_table(result: Result, time_unit: str) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            _heading(MEASURES[key].label, unit_text(MEASURES[key].unit, time_unit)),
            "never" if math.isinf(best.interval) else Figure(float(f"{best.interval:.5g}")),
            *map(Figure, (best.value, best.without_maintenance, best.gain)),
        )
        for key, best in (result.maintenance.best.items() if result.maintenance else ())
    ]
    header = ("Best for", _heading("Interval", time_unit), "Value", "Without maintenance", "Gain")
    return Table("Best maintenance intervals", header, rows)


def approximation_table(result: Result, time_unit: str) -> Table:
    found = result.approximation or Approximation(0, {}, {})
    named = [
        (_heading(MEASURES[k].label, unit_text(MEASURES[k].unit, time_unit)), v) for k, v in found.measures.items()
    ]
    named += [(f"Probability of {result.labels.get(name, name)}", pair) for name, pair in found.states.items()]
    rows: list[tuple[Cell, ...]] = [
        (name, Figure(pair.exact, math.nan), Figure(pair.approximate, math.nan), Figure(pair.relative_error))
        for name, pair in named
    ]
    header = ("Figure", "Exact", "Approximation", "Relative error")
    return Table(f"Rare-failure approximation of order {found.order}", header, rows)


def _by_time(
    times: Floats, curves: Mapping[str, Floats], margins: Mapping[str, Floats]
) -> Iterator[tuple[float, dict[str, float], dict[str, float]]]:
    for index, time in enumerate(times.tolist() if curves else ()):
        yield time, column(curves, index), column(margins, index)


def _sets_table(noun: str, sets: NamedSets | None, when: str) -> Iterator[Table]:
    if sets is not None:
        shown = f", the {len(sets.listed):,} most probable" if len(sets.listed) < sets.count else ""
        rows: list[tuple[Cell, ...]] = [
            (", ".join(members) or "(the empty set)", Figure(probability))
            for members, probability in zip(sets.listed, sets.probabilities, strict=True)
        ]
        yield Table(counted(sets.count, noun) + shown, ("Members", f"Probability {when}"), rows or [("(none)", "")])


def input_rows(project: Project, diagram_name: str, parameters: Mapping[str, float]) -> list[tuple[str, str, str]]:
    """(diagram, element, description) for all that a result depends on. `parameters` are as used."""
    rows = [("Parameters", name, raw_number_text(value)) for name, value in parameters.items()]
    for diagram in diagrams_used(project, diagram_name):
        schema = diagram.schema
        described = [(schema.title, _record_text(schema.record, diagram.fields))]
        described += [(node.label, _node_text(diagram, node)) for node in diagram.nodes]
        described += [
            (
                f"{diagram.node(link.source).label} → {diagram.node(link.target).label}",
                _record_text(schema.link_record, link.fields),
            )
            for link in diagram.links
        ]
        rows += [(diagram.name, element, text) for element, text in described if text]
    return rows


def _node_text(diagram: Diagram, node: Node) -> str:
    """Links that have fields get rows of their own, and the others are named here."""
    links = (diagram.link(key) for *_, key in diagram.graph.in_edges(node.id, keys=True))
    sources = ", ".join(diagram.node(link.source).label for link in links if not link.fields)
    own = _record_text(diagram.schema.node_types[node.type].record, node.fields)
    return "; ".join(filter(None, (own, sources and f"From: {sources}")))


def diagrams_used(project: Project, diagram_name: str) -> list[Diagram]:
    """The diagram, and then those that it contains."""
    names = [diagram_name]
    for name in names:
        used = dict.fromkeys(project.diagram(name).values_of(DiagramName))
        names += [other for other in used if other not in names and other in project.diagram_names]
    return [project.diagram(name) for name in names]


def _record_text(record: Record, raw: Raw) -> str:
    given = (f for f in record.fields if f.key not in COSMETIC_KEYS and raw.get(f.key, f.default) is not f.default)
    return "; ".join(_field_text(field, raw[field.key]) for field in given)


def _field_text(field: Field, raw: Any) -> str:
    if isinstance(field, Flag):
        return field.label if raw else f"{field.label}: no"
    if isinstance(field, RecordField):
        return f"{field.label} ({_record_text(field.record, raw)})"
    if isinstance(field, ValueList):
        return f"{field.label}: {', '.join(map(raw_number_text, raw))}"
    if isinstance(field, RecordList):
        return "; ".join(f"{field.item} {n} ({_record_text(field.record, entry)})" for n, entry in enumerate(raw, 1))
    if isinstance(field, LawField):
        return f"{field.label}: {law_text(raw)}"
    return f"{field.label}: {raw_number_text(raw) if isinstance(field, Number) else raw}"
