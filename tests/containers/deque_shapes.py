"""Random valid deques, made from the nodes up, with buffers close to every threshold."""

from itertools import count

from persist import Deque
from persist.containers._deque._buffer import EMPTY, GREEN, ORANGE, RED, YELLOW, Stored, add
from persist.containers._deque._paths import (
    LEFT,
    ONLY,
    RIGHT,
    Node,
    Pair,
    chain_weight,
    close,
    lone,
)
from tests.containers.deque_rules import FLOORS


class Shapes:
    def __init__(self, rng):
        self.rng, self.numbers, self.stock = rng, count(), {}

    def deque(self, depth):
        self.stock = {}
        return Deque()._with(self.chain(0, depth, True, True))

    def item(self, level):
        """Above level 0 items are drawn from a few, so that shapes stay cheap to make."""
        if level == 0:
            return next(self.numbers)
        stock = self.stock.setdefault(level, [])
        if len(stock) < 4:
            prefix = stored = self.buffer(level - 1, 3)
            if self.rng.random() < 0.5:
                nests = len(stock) > 1 and self.rng.random() < 0.3
                child = lone(add(EMPTY, stock[0], True)) if nests else None
                suffix = self.buffer(level - 1, 3)
                weight = prefix.weight + chain_weight(child) + suffix.weight
                stored = Stored(prefix, child, suffix, weight)
            stock.append(stored)
        return self.rng.choice(stock)

    def buffer(self, level, least, extras=(0, 0, 0, 1, 3, 6)):
        buffer = EMPTY
        for _ in range(least + self.rng.choice(extras)):
            buffer = add(buffer, self.item(level), self.rng.random() < 0.5)
        return buffer

    def chain(self, level, depth, left_green, right_green):
        shape = self.rng.choice(["lone", "pair", "only"][: 3 if depth else 2])
        if shape == "lone":
            return lone(self.buffer(level, 1))
        if shape == "only":
            return self.triple(ONLY, level, depth, left_green or right_green)
        left = self.triple(LEFT, level, depth, left_green)
        return Pair(left, self.triple(RIGHT, level, depth, right_green))

    def triple(self, kind, level, depth, green):
        colour, child = GREEN, None
        if depth and (kind == ONLY or self.rng.random() < 0.7):
            colour = self.rng.choice([GREEN, YELLOW, ORANGE, RED][: 3 if green else 4])
            must_be_green = {GREEN: (0, 0), YELLOW: (green, 0), ORANGE: (1, green), RED: (1, 1)}
            child = self.chain(level + 1, depth - 1, *must_be_green[colour])
        floor = FLOORS[colour] if child else 5
        prefix = self.buffer(level, 2, [0]) if kind == RIGHT else self.buffer(level, floor)
        suffix = self.buffer(level, 2, [0]) if kind == LEFT else self.buffer(level, floor)
        return close(Node(kind, colour, prefix, suffix), child)
