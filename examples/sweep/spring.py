"""A problem of one's own: fit the damping and frequency of a spring to a trace.

It speaks the "stream" protocol: a line of coordinates in, a value out.
"""

import math
import sys

TIMES = [0.1 * i for i in range(40)]


def position(t: float, damping: float, frequency: float) -> float:
    return math.exp(-damping * t) * math.cos(frequency * t)


TRACE = [position(t, 0.4, 2.5) for t in TIMES]

for line in sys.stdin:
    damping, frequency = map(float, line.split())
    print(sum((position(t, damping, frequency) - y) ** 2 for t, y in zip(TIMES, TRACE)), flush=True)
