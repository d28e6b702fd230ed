"""Dataclasses that are quick to define.

A frozen dataclass compiles six methods when its module loads, and the package's own would take a tenth of a short
run for that. A record compiles only its constructor, and the type checker keeps it frozen.
"""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """
    >>> @record
    ... class Edge:
    ...     taxon: str
    ...     length: float = 0.0
    >>> Edge("a"), Edge("a") == Edge("a", 0.0), Edge("a") == Edge("b")
    (Edge('a', 0.0), True, False)
    """
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one would be made from the signature
    for name, method in (("__eq__", _equal), ("__hash__", None), ("__repr__", _shown)):
        setattr(cls, name, method)
    return dataclass(cls, eq=False, repr=False)


def _values(item: Any) -> list[Any]:
    return [getattr(item, each.name) for each in fields(item)]


def _equal(item: Any, other: Any) -> bool:
    return type(item) is type(other) and _values(item) == _values(other)


def _shown(item: Any) -> str:
    return f"{type(item).__name__}({', '.join(map(repr, _values(item)))})"
