"""Mapping on threads. The kernels release the GIL, so the threads are real."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_order(job: Callable[[int], T], numbers: range, threads: int) -> Iterator[T]:
    """The job's result for each number, with few of them waiting at a time."""
    if min(threads, len(numbers)) <= 1:
        yield from map(job, numbers)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[T]] = deque()
    try:
        for number in numbers:
            pending.append(pool.submit(job, number))
            if len(pending) == 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
