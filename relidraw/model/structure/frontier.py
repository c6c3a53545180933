"""Builds the decision diagram of a graph without votes, by eliminating its nodes in order.

All that matters of the nodes already decided is which undecided nodes they join. That relation is a small square
matrix of bits, held in one integer. Its rows and columns are slots that nodes occupy while they are on the frontier.
"""

from relidraw.model.progress import report_progress
from relidraw.model.structure.layers import FAILED, MOST_NODES, ROOT, WORKING, Layer, too_large
from relidraw.model.structure.network import END, START
from relidraw.model.structure.shape import Shape

MOST_BITS_IN_A_LAYER = 2_000_000_000
MOST_STATES_IN_A_LAYER = 300_000
NEVER, ALWAYS = -1, -2


def frontier_layers(shape: Shape) -> list[Layer]:
    if START in shape.inputs[END]:
        return [Layer.of([WORKING], [WORKING])]
    frontier = _Frontier(shape)
    groups: list[list[int]] = [[] for _ in range(shape.level_count)]
    current = 0
    for node in range(END + 1, len(shape.levels)):
        current = max(current, shape.levels[node] or 0)
        groups[current].append(node)

    layers, states, total = [], [0], 0
    for level, group in enumerate(groups):
        highs = lows = states
        for node in group:
            highs = frontier.eliminate(highs, node, works=True)
            lows = frontier.eliminate(lows, node, works=shape.levels[node] is None)
        numbers = {NEVER: FAILED, ALWAYS: WORKING}
        high, low = ([numbers.setdefault(state, len(numbers)) for state in branch] for branch in (highs, lows))
        layers.append(Layer.of(high, low))
        states = list(numbers)[ROOT:]
        total += len(states)
        if total > MOST_NODES or len(states) > min(MOST_STATES_IN_A_LAYER, MOST_BITS_IN_A_LAYER // frontier.width**2):
            raise too_large()
        report_progress("Building the decision diagram", level / len(groups))
    return layers


class _Frontier:
    def __init__(self, shape: Shape) -> None:
        # An arc enters the relation when the first of its two nodes is eliminated.
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in shape.inputs]
        for target, sources in enumerate(shape.inputs):
            for source in sources:
                self.arcs[min(node for node in (source, target) if node > END)].append((source, target))
        self.junctions = {node for node, level in enumerate(shape.levels) if level is None and node > END}
        self.last_from_start = max((node for node, sources in enumerate(shape.inputs) if START in sources), default=0)
        self.last_into_end = max(shape.inputs[END], default=0)

        self.slots = {START: START, END: END}
        self.width = 2
        free: list[int] = []
        for node in range(END + 1, len(shape.inputs)):
            for touched in (node, *(end for arc in self.arcs[node] for end in arc)):
                if touched not in self.slots:
                    if not free:
                        free.append(self.width)
                        self.width += 1
                    self.slots[touched] = free.pop()
            free.append(self.slots[node])
        self.row = (1 << self.width) - 1
        self.column = sum(1 << (slot * self.width) for slot in range(self.width))
        self.diagonal = sum(1 << (slot * self.width + slot) for slot in range(self.width))

    def eliminate(self, states: list[int], node: int, works: bool) -> list[int]:
        width, row, column, slot = self.width, self.row, self.column, self.slots[node]
        arcs = sum(1 << (self.slots[source] * width + self.slots[target]) for source, target in self.arcs[node])
        others = ~(row << (slot * width) | column << slot | self.diagonal)
        later_rows, onward = column - 1, row ^ (1 << END)
        start_is_spent, end_is_spent = node >= self.last_from_start, node >= self.last_into_end
        # Paths through the junctions beside the node are certain. Adding them now makes equivalent states equal.
        beside = self.junctions & {end for arc in self.arcs[node] for end in arc} - {node}
        passable = [(through, through * width) for through in (slot, *(self.slots[other] for other in beside))]
        following = []
        for state in states:
            if state >= 0:
                if works:
                    state |= arcs
                    for column_shift, row_shift in passable:
                        state |= (state >> column_shift & column) * (state >> row_shift & row)
                state &= others
                fed, finishing = state & row, state >> END & column
                if finishing & 1:
                    state = ALWAYS
                elif (start_is_spent and not fed) or (end_is_spent and not finishing):
                    state = NEVER
                else:
                    # Other ways into a node fed by the start, or out of one that feeds the end, add nothing.
                    state &= ~(fed * later_rows | finishing * onward)
            following.append(state)
        return following
