import importlib.util
import unittest

import buplab

from .support import Case, bowl

PRIOR = """
import numpy as np
from buplab_prior import Prior, coefficient_count, serve

class Flat:
    def __init__(self, weight: float = 1.0):
        self.weight = weight

    def prior(self, request):
        open(__file__ + ".asked", "w").write(str(self.weight))
        q = coefficient_count(len(request.center))
        return Prior(mean=np.zeros(q), diagonal=np.full(q, self.weight))

serve(Flat)
"""


@unittest.skipUnless(importlib.util.find_spec("grpc"), "a plugin needs grpcio")
class Plugin(Case):
    def test_the_package_brings_the_sdk(self) -> None:
        (self.folder / "flat.py").write_text(PRIOR)
        result = buplab.minimize(bowl, [0, 0], plugin=self.folder / "flat.py", options={"prior.weight": 2.5})
        self.assert_near(result.x, [1, -2])
        self.assertEqual((self.folder / "flat.py.asked").read_text(), "2.5")
