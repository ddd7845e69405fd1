"""Run independent tasks here, on local cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import TypeVar

from unitavg_cli.errors import InputError, UnitavgError

Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_SECONDS = 10


def _ignore(done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class Workers:
    """Where tasks run never changes their results."""

    jobs: int = 1
    scheduler: str | None = None
    progress: Callable[[int, int], None] = _ignore

    def map(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        """The results, in the order of the tasks."""
        self.progress(0, len(tasks))
        for done, result in enumerate(self._results(work, tasks), 1):
            self.progress(done, len(tasks))
            yield result

    def _results(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        if self.scheduler:
            yield from _on_cluster(self.scheduler, work, tasks)
        elif self.jobs == 1:
            yield from map(work, tasks)
        else:
            from joblib import Parallel, delayed

            pool = Parallel(self.jobs, return_as="generator", max_nbytes=None)
            yield from pool(delayed(work)(task) for task in tasks)


def _on_cluster(
    address: str, work: Callable[[Task], Result], tasks: Sequence[Task]
) -> Iterator[Result]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install unitavg with its 'cluster' extra."
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UnitavgError(
            f"No Dask scheduler answers at {address} ({error}). Start one with 'dask scheduler'."
        ) from None
    with client:
        # Dask runs a lost worker's tasks again; popping frees each result once it is used.
        futures = client.map(work, tasks, pure=False)[::-1]
        try:
            while futures:
                yield futures.pop().result()
        except (KilledWorker, CancelledError) as error:
            raise UnitavgError(
                f"The cluster at {address} gave up ({error}). See its log, and run again."
            ) from None
