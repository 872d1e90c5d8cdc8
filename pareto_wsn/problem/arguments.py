"""Refuses a wrong kind of argument at the door of a public function, and says how to get the right one."""

import functools
import inspect
import os
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, NamedTuple, ParamSpec, TypeVar, Union, get_args, get_origin

from pareto_wsn.errors import InputError
from pareto_wsn.problem.record import Record
from pareto_wsn.problem.sensor import Sensor

P = ParamSpec("P")
R = TypeVar("R")

_READERS = {"Instance": "read_instance", "Front": "read_front", "Comparison": "read_comparison"}
# By the names of what is wanted and of what was given, as most of these classes lie in later layers.
_WAYS = {
    ("Instance", "Front"): "pass its `.instance`",
    ("Front", "Instance"): "`solve(instance)` gives its front",
    ("Comparison", "Front"): "`compare(front)` gives one",
    ("Point", "Front"): "pick one with its `.choose()` or `.points[0]`",
    ("sensors", "Front"): "pass a point's, such as `.choose().sensors`",
    ("sensors", "Point"): "pass its `.sensors`",
    ("sensors", "Sensor"): "put it in a list",
}


class ArgumentError(InputError, TypeError):
    """An argument is of the wrong kind."""


class _Kind(NamedTuple):
    name: str
    described: str
    holds: Callable[[Any], bool]


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Checks each argument that is annotated as a record, a path, sensors, a dict, a callback or an event.

    An argument that is annotated as a number is blamed only if the function fails on it.
    """
    parameters = inspect.signature(function).parameters
    kinds = {name: _kinds_of(parameter.annotation) for name, parameter in parameters.items()}
    numbers = {name: _number_kinds_of(parameter.annotation) for name, parameter in parameters.items()}

    @functools.wraps(function)
    def checking(*args: P.args, **kwargs: P.kwargs) -> R:
        def check_all(wanted: dict[str, list[_Kind]]) -> None:
            for name, value in (*zip(parameters, args, strict=False), *kwargs.items()):
                _check(f"{function.__name__}: `{name}`", value, wanted.get(name, []))

        check_all(kinds)
        try:
            return function(*args, **kwargs)
        except TypeError:
            check_all(numbers)  # only now, since much else can stand for a number
            raise

    return checking


def require(name: str, value: object, annotation: Any) -> None:
    """The same check on one value, such as an item of an argument."""
    _check(name, value, _kinds_of(annotation))


def listed(name: str, value: Iterable[R]) -> list[R]:
    _check(name, value, [_Kind("list", "a list", _is_list)])
    return list(value)


def _check(name: str, value: object, kinds: list[_Kind]) -> None:
    if kinds and not any(kind.holds(value) for kind in kinds):
        wanted = " or ".join(kind.described for kind in kinds if kind.described)
        way = next(filter(None, (_way_to(kind.name, value) for kind in kinds)), None)
        raise ArgumentError(f"{name} must be {wanted}, not {_described(value)}" + (f"; {way}" if way else ""))


def _options_of(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _number_kinds_of(annotation: Any) -> list[_Kind]:
    options = set(_options_of(annotation))
    if not options <= {int, float, Decimal, NoneType}:
        return []
    described, number = ("a number", Real) if float in options else ("a whole number", Integral)
    return [_Kind("number", described, lambda value: isinstance(value, number) or type(value) in options)]


def _kinds_of(annotation: Any) -> list[_Kind]:
    """What the annotation admits. It is empty if that includes anything which is not checked here."""
    options = _options_of(annotation)
    if any(get_origin(option) is os.PathLike for option in options):
        options = tuple(option for option in options if option is not str)
    kinds = [kind for option in options if (kind := _kind_of(option))]
    return kinds if len(kinds) == len(options) else []


def _kind_of(option: Any) -> _Kind | None:
    origin = get_origin(option)
    if option is NoneType:
        return _Kind("None", "", lambda value: value is None)
    if origin is os.PathLike:
        return _Kind("path", "a path", _is_path)
    if origin is Mapping:
        return _Kind("dict", "a dict", lambda value: isinstance(value, Mapping))
    if origin is Callable:
        return _Kind("function", "a function", callable)
    if origin and get_args(option)[:1] == (Sensor,):
        return _Kind("sensors", "a list of Sensor", _is_sensors)
    if getattr(option, "__name__", None) == "Event":
        return _Kind("Event", "a threading.Event", lambda value: hasattr(value, "is_set"))
    if not origin and isinstance(option, type) and issubclass(option, Record):
        return _Kind(option.__name__, _with_article(option.__name__), lambda value: isinstance(value, option))
    return None


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Record)


def _is_sensors(value: Any) -> bool:
    # Looking into an iterator would use it up.
    items = value if isinstance(value, Collection) else ()
    return _is_list(value) and all(isinstance(item, Sensor) for item in items)


def _described(value: Any) -> str:
    if _is_path(value):
        return f"{'the text' if isinstance(value, str) else 'the path'} {os.fspath(value)[:80]!r}"
    if value is None or isinstance(value, Real):
        return str(value)
    if isinstance(value, list | tuple) and value:
        stranger = next((item for item in value if not isinstance(item, Sensor)), value[0])
        return f"a {type(value).__name__} that holds {_with_article(type(stranger).__name__)}"
    return _with_article(type(value).__name__)


def _with_article(name: str) -> str:
    return f"{'an' if name[0].lower() in 'aeiou' else 'a'} {name}"


def _way_to(wanted: str, value: Any) -> str | None:
    if wanted == "sensors":
        if _is_path(value):
            return "read it with `read_plan(path, instance)`"
        first = next(iter(value), None) if _is_list(value) else None
        if isinstance(first, Mapping):
            return "make each with `Sensor.from_dict(item)`"
        if isinstance(first, Real):
            return "`pymoo_problem(instance).sensors(x)` turns a genome into sensors"
    elif _is_path(value) and wanted in _READERS:
        return f"read it with `{_READERS[wanted]}(path)`"
    elif isinstance(value, Mapping) and wanted[0].isupper() and wanted not in ("None", "Event"):
        return f"make one with `{wanted}.from_dict(data)`"
    return _WAYS.get((wanted, type(value).__name__))
