"""Write a prior for buplab as one class over NumPy arrays.

    @dataclass
    class Flat:
        weight: float = 1.0  # an option: --option prior.weight=2

        def prior(self, request: Request) -> Prior:
            q = coefficient_count(len(request.center))
            return Prior(mean=np.zeros(q), diagonal=np.full(q, self.weight))

    serve(Flat)

Needs numpy, grpcio and protobuf 3.20 or later.
"""

import sys
from typing import Callable

try:
    from .model import Array, Model, Prior, PriorSource, Request, coefficient_count, features
    from . import server
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"{sys.executable} has no module {missing.name}. Install numpy, grpcio and protobuf for it, "
        "or set BUPLAB_PYTHON to a Python that has them."
    ) from None

__all__ = ["Array", "Model", "Prior", "PriorSource", "Request", "coefficient_count", "features", "serve"]


def serve(make_source: Callable[..., PriorSource]) -> None:
    """Answer one run with an instance of a class, and return when the run is over.

    The parameters of the class (the fields of a dataclass) are the plugin's
    options, each a bool, int, float or str. To refuse a value, raise ValueError.

    Nothing may be printed on stdout before this call.
    """
    server.run(make_source)
