"""From the gates of one module to its decision diagram. No one order of the variables wins, so several race."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping

from relidraw.model.errors import NoExactMethod
from relidraw.model.structure.apply_loop import AND, NODE, OR, XOR
from relidraw.model.structure.builder import MOST_INTERPRETED_STEPS, Builder, Nodes
from relidraw.model.structure.gates import Gate
from relidraw.model.structure.layers import FAILED, WORKING

MOST_NODES_MADE = 1 << 25
MOST_STEPS = 400_000_000
MOST_INSTRUCTIONS = 2_000_000
# With this many steps behind each order, the one that has got least far is dropped, and so on at each doubling.
STEPS_BEFORE_DROPPING = 8_000_000


def too_large() -> NoExactMethod:
    return NoExactMethod(
        "the tree is too interconnected for the size budget of a decision diagram (evaluating its subtrees apart, "
        "fixing some repeated events as certain or impossible, or merging events that go together would help)"
    )


def diagram_of(gates: Mapping[int, Gate], constants: Mapping[int, bool]) -> tuple[Nodes, list[int]] | bool:
    """The diagram of "the last gate has not occurred", and the input at each level. A constant gives its value.

    `gates` has inputs before the gates that they feed. `constants` says, of some inputs, whether they always work.
    """
    orders = _orders(gates)
    racers: list[tuple[Builder, list[int]]] = []
    steps = MOST_INTERPRETED_STEPS // 4
    while True:
        for place in range(len(racers) or MOST_ORDERS):
            if place == len(racers):
                order = next(orders)
                program = _Program(gates, order, constants).instructions
                racers.append((Builder(program, len(order), "Building the decision diagram"), order))
            builder, order = racers[place]
            if builder.advance(min(steps, MOST_STEPS), MOST_NODES_MADE):
                racers.clear()
                found = builder.result()
                return found if isinstance(found, bool) else (found[0], [order[level] for level in found[1]])
        if steps >= MOST_STEPS:
            raise too_large()
        if steps >= STEPS_BEFORE_DROPPING and len(racers) > 1:
            racers.remove(min(racers, key=lambda racer: racer[0].progress))
        steps *= 2


MOST_ORDERS = 3


def _orders(gates: Mapping[int, Gate]) -> Iterator[list[int]]:
    uses = Counter(each for gate in gates.values() for each in gate.inputs)
    supports = {node: 1 << place for place, node in enumerate(uses.keys() - gates.keys())}
    leaves = dict.fromkeys(supports, 1)
    for node, gate in gates.items():
        supports[node], leaves[node] = 0, sum(leaves[each] for each in gate.inputs)
        for each in gate.inputs:
            supports[node] |= supports[each]
    yield _depth_first(gates, lambda node: -uses[node])
    yield _depth_first(gates, lambda node: leaves[node])
    yield _depth_first(gates, lambda node: -supports[node].bit_count())


def _depth_first(gates: Mapping[int, Gate], rank: Callable[[int], float]) -> list[int]:
    seen: dict[int, None] = {}
    waiting = [max(gates)]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            if node in gates:
                waiting += reversed(sorted(gates[node].inputs, key=rank))
    return [node for node in seen if node not in gates]


class _Program:
    """Operations on two diagrams at a time. Each result is true while its gate has not occurred."""

    def __init__(self, gates: Mapping[int, Gate], order: list[int], constants: Mapping[int, bool]) -> None:
        self.instructions = [(NODE, 0, 0, 0)] * 2
        results, first_level = {}, {}
        for level, node in enumerate(order):
            results[node] = int(constants[node]) if node in constants else self._add(NODE, WORKING, FAILED, level)
            first_level[node] = level
        for node, gate in gates.items():
            # From the bottom up, each operand mostly lands on top of what is built and copies little of it.
            inputs = sorted(gate.inputs, key=lambda each: -first_level[each])
            first_level[node] = first_level[inputs[-1]]
            results[node] = self._gate(gate, [results[each] for each in inputs])

    def _gate(self, gate: Gate, operands: list[int]) -> int:
        if gate.op == "at_least":
            return self._at_least(len(operands) - gate.k + 1, operands)
        if gate.op == "not" or (gate.op == "xor" and len(operands) % 2 == 0):
            operands = [WORKING, *operands]
        result = operands[0]
        for operand in operands[1:]:
            result = self._add({"and": OR, "or": AND}.get(gate.op, XOR), result, operand)
        return result

    def _at_least(self, needed: int, operands: list[int]) -> int:
        reached = [WORKING] + [FAILED] * needed
        for seen, operand in enumerate(operands, 1):
            for count in range(min(seen, needed), max(0, needed - (len(operands) - seen) - 1), -1):
                reached[count] = self._add(OR, reached[count], self._add(AND, reached[count - 1], operand))
        return reached[needed]

    def _add(self, operation: int, first: int, second: int, level: int = 0) -> int:
        if len(self.instructions) > MOST_INSTRUCTIONS:
            raise too_large()
        self.instructions.append((operation, first, second, level))
        return len(self.instructions) - 1
