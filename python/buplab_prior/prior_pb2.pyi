# flake8: noqa
# mypy: ignore-errors
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ConfigureRequest(_message.Message):
    __slots__ = ["options", "problem", "suite"]
    class OptionsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    SUITE_FIELD_NUMBER: _ClassVar[int]
    options: _containers.ScalarMap[str, str]
    problem: str
    suite: str
    def __init__(self, options: _Optional[_Mapping[str, str]] = ..., suite: _Optional[str] = ..., problem: _Optional[str] = ...) -> None: ...

class ConfigureResponse(_message.Message):
    __slots__ = ["options", "reads_log_and_ties"]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    READS_LOG_AND_TIES_FIELD_NUMBER: _ClassVar[int]
    options: _containers.RepeatedCompositeFieldContainer[Option]
    reads_log_and_ties: bool
    def __init__(self, options: _Optional[_Iterable[_Union[Option, _Mapping]]] = ..., reads_log_and_ties: bool = ...) -> None: ...

class Model(_message.Message):
    __slots__ = ["center", "gradient", "hessian", "value"]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    GRADIENT_FIELD_NUMBER: _ClassVar[int]
    HESSIAN_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    center: bytes
    gradient: bytes
    hessian: bytes
    value: float
    def __init__(self, center: _Optional[bytes] = ..., value: _Optional[float] = ..., gradient: _Optional[bytes] = ..., hessian: _Optional[bytes] = ...) -> None: ...

class Option(_message.Message):
    __slots__ = ["help", "key", "value"]
    HELP_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    help: str
    key: str
    value: str
    def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ..., help: _Optional[str] = ...) -> None: ...

class Prior(_message.Message):
    __slots__ = ["dense", "diagonal", "mean", "metric", "trusted"]
    DENSE_FIELD_NUMBER: _ClassVar[int]
    DIAGONAL_FIELD_NUMBER: _ClassVar[int]
    MEAN_FIELD_NUMBER: _ClassVar[int]
    METRIC_FIELD_NUMBER: _ClassVar[int]
    TRUSTED_FIELD_NUMBER: _ClassVar[int]
    dense: bytes
    diagonal: bytes
    mean: bytes
    metric: bytes
    trusted: bool
    def __init__(self, mean: _Optional[bytes] = ..., diagonal: _Optional[bytes] = ..., metric: _Optional[bytes] = ..., dense: _Optional[bytes] = ..., trusted: bool = ...) -> None: ...

class PriorRequest(_message.Message):
    __slots__ = ["accepted", "accepted_radius", "center", "kernels", "lower", "new_points", "new_values", "newer_kernels", "noise", "radius", "seed", "space", "upper", "value"]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    ACCEPTED_RADIUS_FIELD_NUMBER: _ClassVar[int]
    CENTER_FIELD_NUMBER: _ClassVar[int]
    KERNELS_FIELD_NUMBER: _ClassVar[int]
    LOWER_FIELD_NUMBER: _ClassVar[int]
    NEWER_KERNELS_FIELD_NUMBER: _ClassVar[int]
    NEW_POINTS_FIELD_NUMBER: _ClassVar[int]
    NEW_VALUES_FIELD_NUMBER: _ClassVar[int]
    NOISE_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    SPACE_FIELD_NUMBER: _ClassVar[int]
    UPPER_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    accepted: Model
    accepted_radius: float
    center: bytes
    kernels: str
    lower: bytes
    new_points: bytes
    new_values: bytes
    newer_kernels: str
    noise: float
    radius: float
    seed: int
    space: Space
    upper: bytes
    value: float
    def __init__(self, center: _Optional[bytes] = ..., radius: _Optional[float] = ..., value: _Optional[float] = ..., new_points: _Optional[bytes] = ..., new_values: _Optional[bytes] = ..., accepted: _Optional[_Union[Model, _Mapping]] = ..., accepted_radius: _Optional[float] = ..., space: _Optional[_Union[Space, _Mapping]] = ..., kernels: _Optional[str] = ..., lower: _Optional[bytes] = ..., upper: _Optional[bytes] = ..., noise: _Optional[float] = ..., seed: _Optional[int] = ..., newer_kernels: _Optional[str] = ...) -> None: ...

class Space(_message.Message):
    __slots__ = ["free", "log", "scale", "start", "ties"]
    FREE_FIELD_NUMBER: _ClassVar[int]
    LOG_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    TIES_FIELD_NUMBER: _ClassVar[int]
    free: _containers.RepeatedScalarFieldContainer[int]
    log: _containers.RepeatedScalarFieldContainer[bool]
    scale: bytes
    start: bytes
    ties: _containers.RepeatedCompositeFieldContainer[Tie]
    def __init__(self, start: _Optional[bytes] = ..., free: _Optional[_Iterable[int]] = ..., scale: _Optional[bytes] = ..., log: _Optional[_Iterable[bool]] = ..., ties: _Optional[_Iterable[_Union[Tie, _Mapping]]] = ...) -> None: ...

class Tie(_message.Message):
    __slots__ = ["variable", "weights"]
    VARIABLE_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    variable: int
    weights: bytes
    def __init__(self, variable: _Optional[int] = ..., weights: _Optional[bytes] = ...) -> None: ...
