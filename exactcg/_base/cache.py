"""One least-recently-used cache for the whole process, bounded in bytes."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar

BUDGET = 256 * 10**6
_OVERHEAD = 1000  # Bytes charged for a key and its bookkeeping.

_P = ParamSpec("_P")
_T = TypeVar("_T")

_entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_lock = threading.Lock()
_used = 0


def cached(size: Callable[[Any], int]) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Cache a function of hashable positional arguments; `size` gives a result's bytes.

    Callers share the results, and so must not change them.
    """

    def decorate(function: Callable[_P, _T]) -> Callable[_P, _T]:
        @functools.wraps(function)
        def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _T:
            key = (function, args, *kwargs.items())
            value: _T
            if (entry := _entries.get(key)) is not None:
                if 2 * _used > BUDGET:  # Until then nothing is dropped, and the order can wait.
                    _refresh(key)
                value = entry[0]
                return value
            value = function(*args, **kwargs)
            _store(key, value, size(value) + _OVERHEAD)
            return value

        return wrapper

    return decorate


def _refresh(key: Hashable) -> None:
    with _lock:
        if key in _entries:
            _entries.move_to_end(key)


def _store(key: Hashable, value: object, size: int) -> None:
    global _used
    with _lock:
        entry = value, size
        if size > BUDGET or _entries.setdefault(key, entry) is not entry:
            return
        _used += size
        while _used > BUDGET:
            _used -= _entries.popitem(last=False)[1][1]


def clear_cache() -> None:
    """Forget every cached result."""
    global _used
    with _lock:
        _entries.clear()
        _used = 0
