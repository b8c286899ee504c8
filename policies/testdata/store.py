"""The stores of the speed benchmarks, written in SimPy.

Usage: store.py reorder|minmax HORIZON. Prints the cost per unit time and the
seconds that the simulation took, without the interpreter's start.
"""

import math
import random
import sys
import time
from collections.abc import Iterator

import simpy


class ReorderStore:
    """Poisson demand under continuous review: r = 3, Q = 5, lead time 2."""

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.net = self.position = 8
        self.cost = self.since = 0.0
        env.process(self.customers())

    def change(self, units: int) -> None:
        now = self.env.now
        rate = 20 * self.net if self.net > 0 else -150 * self.net
        self.cost += rate * (now - self.since)
        self.net += units
        self.since = now

    def customers(self) -> Iterator[simpy.Event]:
        while True:
            yield self.env.timeout(random.expovariate(1.5))
            self.change(-1)
            self.position -= 1
            if self.position <= 3:
                self.position += 5
                self.cost += 100
                self.env.process(self.delivery())

    def delivery(self) -> Iterator[simpy.Event]:
        yield self.env.timeout(2)
        self.change(5)


class MinMaxStore:
    """Poisson demand with mean 6, reviewed each period: s = 4, S = 10, no lead time."""

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.net = 10
        self.cost = 0.0
        env.process(self.periods())

    def periods(self) -> Iterator[simpy.Event]:
        while True:
            if self.net <= 4:
                self.net = 10
                self.cost += 5
            self.net -= poisson(6)
            self.cost += self.net if self.net > 0 else -4 * self.net
            yield self.env.timeout(1)


def poisson(mean: float) -> int:
    """Draws by inversion, since the standard library has no Poisson sampler."""
    count, mass, u = 0, math.exp(-mean), random.random()
    while u > mass > 0:
        u -= mass
        count += 1
        mass *= mean / count
    return count


def main(model: str, horizon: float) -> None:
    random.seed(1)
    start = time.perf_counter()
    env = simpy.Environment()
    store = ReorderStore(env) if model == "reorder" else MinMaxStore(env)
    env.run(until=horizon)
    print(store.cost / horizon, time.perf_counter() - start)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
