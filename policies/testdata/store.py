"""The stores of the speed benchmarks, written in SimPy.

Usage: store.py HORIZON reorder
       store.py HORIZON minmax LOW HIGH MEAN LEAD_TIME BACKORDER ORDER

Prints the cost per unit time and the seconds that the simulation took.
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
    """Poisson demand under an (s,S) policy that is reviewed each period."""

    def __init__(self, env: simpy.Environment, low: int, high: int, mean: int,
                 lead_time: int, backorder: int, order: int) -> None:
        self.env = env
        self.low, self.high, self.mean, self.lead_time = low, high, mean, lead_time
        self.backorder, self.order = backorder, order
        self.net = self.position = high
        self.cost = 0.0
        env.process(self.periods())

    def periods(self) -> Iterator[simpy.Event]:
        while True:
            if self.position <= self.low:
                if self.lead_time:
                    self.env.process(self.delivery(self.high - self.position))
                else:
                    self.net = self.high
                self.position = self.high
                self.cost += self.order
            demand = poisson(self.mean)
            self.net -= demand
            self.position -= demand
            self.cost += self.net if self.net > 0 else -self.backorder * self.net
            yield self.env.timeout(1)

    def delivery(self, units: int) -> Iterator[simpy.Event]:
        yield self.env.timeout(self.lead_time - 0.5)  # in time for that period's demand
        self.net += units


def poisson(mean: float) -> int:
    """Draws by inversion, since the standard library has no Poisson sampler."""
    count, mass, u = 0, math.exp(-mean), random.random()
    while u > mass > 0:
        u -= mass
        count += 1
        mass *= mean / count
    return count


def main(horizon: float, model: str, parameters: list[int]) -> None:
    random.seed(1)
    start = time.perf_counter()
    env = simpy.Environment()
    store = ReorderStore(env) if model == "reorder" else MinMaxStore(env, *parameters)
    env.run(until=horizon)
    print(store.cost / horizon, time.perf_counter() - start)


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2], [int(p) for p in sys.argv[3:]])
