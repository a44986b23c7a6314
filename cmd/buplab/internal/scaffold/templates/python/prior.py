#!/usr/bin/env python3
"""A prior for buplab. It carries the accepted model forward, as the default prior does."""

from dataclasses import dataclass, field

import numpy as np

from buplab_prior import Prior, Request, coefficient_count, serve


@dataclass
class Source:
    """The prior. Each run has its own, so it may keep state between calls."""

    # A field is an option: --option prior.memory=0.5.
    memory: float = field(default=1.0, metadata={"help": "share of the accepted Hessian that is kept"})

    def __post_init__(self) -> None:
        if not 0 <= self.memory <= 1:
            raise ValueError(f"option memory must lie in [0,1], not {self.memory}")

    def prior(self, request: Request) -> Prior:
        """Return a belief about the q coefficients of a quadratic around request.center.

        They are the value, radius times the gradient, then radius² times the
        Hessian: its diagonal, then the entries above that, row by row.
        request.points and request.values hold every evaluation so far.
        """
        n = len(request.center)
        q = coefficient_count(n)

        mean = np.zeros(q)
        if request.accepted is not None:
            mean = request.accepted.coefficients(request.center, request.radius)
        mean[0] = request.value
        mean[1 + n:] *= self.memory

        # The half that is left out, here the precision, comes from the default prior.
        # For your own, pass q numbers as diagonal=: the higher one is, the closer its
        # coefficient stays to the mean. Give the value and the slope zero.
        return Prior(mean)


if __name__ == "__main__":
    serve(Source)
