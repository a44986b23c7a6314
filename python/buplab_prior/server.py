"""The plugin's side of prior.proto."""

from __future__ import annotations

import dataclasses
import functools
import io
import os
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable

import grpc  # type: ignore
import numpy as np
from numpy.typing import ArrayLike

from . import options, prior_pb2
from .model import Array, Model, Prior, PriorSource, Request

PROTOCOL_VERSION = 1
GRACE_SECONDS = 2.0


def run(make_source: Callable[..., PriorSource]) -> None:
    """Serve until stdin closes, which it does when the host is done, or dead."""
    if os.environ.get("BUPLAB_PLUGIN") != "prior":
        print(f"This program is a prior for buplab, which starts it. Try:\n"
              f"  buplab plugin check {sys.argv[0]}", file=sys.stderr)
        sys.exit(2)
    socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "socket")
    # One worker, so that the source is made and called on one thread.
    server = grpc.server(ThreadPoolExecutor(1), handlers=[_Service(make_source).handler()],
                         options=[("grpc.max_receive_message_length", -1)])
    server.add_insecure_port("unix:" + socket)
    server.start()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    print(f"1|{PROTOCOL_VERSION}|unix|{socket}|grpc", flush=True)

    while os.read(0, 4096):
        pass
    # Python would wait for ever for a call that hangs.
    deadline = threading.Timer(GRACE_SECONDS, os._exit, [1])
    deadline.daemon = True
    deadline.start()
    server.stop(None)


class _Service:
    def __init__(self, make_source: Callable[..., PriorSource]) -> None:
        self.make_source = make_source
        self.source: PriorSource
        self.points, self.values = _Rows(), _Rows()
        self.scale: Array = np.empty(0)  # of the points held
        self.suite = self.problem = ""

    def handler(self) -> Any:
        def method(function: Callable[[Any, Any], Any], request: Any) -> Any:
            return grpc.unary_unary_rpc_method_handler(
                function, request.FromString, lambda response: response.SerializeToString())

        return grpc.method_handlers_generic_handler("buplab.prior.v1.PriorSource", {
            "Configure": method(self.configure, prior_pb2.ConfigureRequest),
            "GetPrior": method(self.get_prior, prior_pb2.PriorRequest),
        })

    def configure(self, message: prior_pb2.ConfigureRequest, context: Any) -> Any:
        self.suite, self.problem = message.suite, message.problem
        try:
            values = options.settle(self.make_source, message.options)
            self.source = self.make_source(**values)
        except ValueError as error:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, str(error))
        except BaseException as error:
            _abort(context, error)
        fields = dataclasses.fields(self.source) if dataclasses.is_dataclass(self.source) else ()
        helps = {field.name: field.metadata.get("help", "") for field in fields}
        return prior_pb2.ConfigureResponse(reads_log_and_ties=True, options=[
            prior_pb2.Option(key=key, value=str(value), help=helps.get(key, ""))
            for key, value in values.items()
        ])

    def get_prior(self, message: prior_pb2.PriorRequest, context: Any) -> Any:
        try:
            prior = self.source.prior(self.request(message))
            if not isinstance(prior, Prior):
                raise TypeError(f"prior() must return a Prior, not {type(prior).__name__}")
            return prior_pb2.Prior(mean=_encode(prior.mean), diagonal=_encode(prior.diagonal),
                                   metric=_encode(prior.metric), dense=_encode(prior.dense),
                                   trusted=bool(prior.trusted))
        except BaseException as error:  # sys.exit() too, which would leave the call unanswered
            _abort(context, error)

    def request(self, message: prior_pb2.PriorRequest) -> Request:
        center = _decode(message.center)
        n = len(center)
        accepted = None
        if message.HasField("accepted"):
            model = message.accepted
            accepted = Model(_decode(model.center), model.value, _decode(model.gradient),
                             _decode(model.hessian).reshape(n, n))

        scale = _decode(message.space.scale)
        if len(self.scale) == len(scale) and not np.array_equal(self.scale, scale):
            self.points.storage = (self.points.held().reshape(-1, n) * (self.scale / scale)).ravel()
        self.scale = scale
        points = self.points.extended(_decode(message.new_points)).reshape(-1, n)
        values = self.values.extended(_decode(message.new_values))
        return Request(center, message.radius, message.value, points, values,
                       accepted, message.accepted_radius, functools.partial(_to_user, message.space), scale,
                       _decode(message.lower), _decode(message.upper), message.noise, message.seed,
                       self.suite, self.problem)


class _Rows:
    """An array that doubles its storage, so that a call's cost does not grow with the history."""

    def __init__(self) -> None:
        self.storage: Array = np.empty(0)
        self.length = 0

    def extended(self, entries: Array) -> Array:
        start, self.length = self.length, self.length + len(entries)
        if self.length > len(self.storage):
            self.storage = np.resize(self.storage, 2 * self.length)
        self.storage[start:self.length] = entries
        return self.held()

    def held(self) -> Array:
        view = self.storage[:self.length]
        view.flags.writeable = False
        return view


def _to_user(space: prior_pb2.Space, x: Array) -> Array:
    if not space.free:
        return np.copy(x)
    start, free = _decode(space.start), list(space.free)
    moved = x * _decode(space.scale)
    log = np.flatnonzero(list(space.log))
    moved[log] = start[free][log] * np.exp(moved[log])
    user = start.copy()
    user[free] = moved
    for tie in space.ties:
        user[tie.variable] += _decode(tie.weights) @ (moved - start[free])
    return user


def _decode(data: bytes) -> Array:
    return np.frombuffer(data, dtype="<f8")


def _encode(values: ArrayLike | None) -> bytes:
    if values is None:
        return b""
    if np.iscomplexobj(values):
        raise TypeError("the prior holds complex numbers")
    return np.asarray(values, dtype="<f8").tobytes()


def _abort(context: Any, error: BaseException) -> None:
    """Print the author's part of the traceback, and fail the call."""
    frames = error.__traceback__.tb_next if error.__traceback__ else None
    traceback.print_exception(type(error), error, frames)
    # gRPC drops a status of more than a few kilobytes.
    context.abort(grpc.StatusCode.UNKNOWN, f"{type(error).__name__}: {error}"[:500])
