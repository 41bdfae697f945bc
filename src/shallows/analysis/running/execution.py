"""Running batches: on threads or on a cluster, with each finished one saved."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shallows.analysis.running.checkpoint import Checkpoint
from shallows.analysis.running.cluster import Cluster
from shallows.core.limits import within_limit
from shallows.core.protocol import Batch, Model, State, join, take
from shallows.kernels.threads import in_threads

Arrays = dict[str, np.ndarray]
Progress = Callable[[str, float, float], None]

#: A batch aims to take this long: enough to hide the overhead, and little to lose.
_BATCH_SECONDS = 0.25
#: It also takes at least this many times its model's own overhead.
_OVERHEADS = 5
_BATCH_BYTES = 60e6
_LARGEST_BATCH = 1024


@dataclass(frozen=True)
class Job:
    """A call `work(model, *arguments)`, of a function at a module's top level, that returns arrays."""

    work: Callable[..., Arrays]
    arguments: tuple


def _silent(label: str, done: float, total: float) -> None:
    pass


@dataclass
class Execution:
    progress: Progress = field(default=_silent)
    checkpoint: Checkpoint | None = None
    cluster: Cluster | None = None

    def quiet(self) -> "Execution":
        """For the inner steps of work that reports its own progress."""
        return Execution(checkpoint=self.checkpoint, cluster=self.cluster)

    def results(self, model: Model, jobs: Sequence[Job], label: str) -> list[Arrays]:
        """The result of each job. One that the checkpoint holds is not run again."""
        saved = self.checkpoint
        keys = [saved.key(model.identity, job.work, job.arguments) for job in jobs] if saved else []
        found = {i: r for i, key in enumerate(keys) if saved and (r := saved.load(key)) is not None}
        left = [index for index in range(len(jobs)) if index not in found]
        self.progress(label, len(found), len(jobs))
        for place, arrays in self._run(model, [jobs[index] for index in left]):
            found[left[place]] = arrays
            if saved:
                saved.store(keys[left[place]], arrays)
            self.progress(label, len(found), len(jobs))
        return [found[index] for index in range(len(jobs))]

    def members(
        self,
        work: Callable[..., Arrays],
        model: Model,
        batch: Batch,
        state: State | None,
        *arguments: Any,
        years: float,
        label: str = "Running",
    ) -> Arrays:
        """`work(model, batch, state, *arguments)`, which takes `years`, for a batch of any size."""
        within_limit("members", len(batch), "Ask for fewer samples or steps.")
        cost = model.cost
        within_limit("bytes of estimated memory", cost.bytes, "Use larger cells, or fewer species.")
        size = max(_BATCH_SECONDS / years, _OVERHEADS * cost.overhead) / cost.seconds_a_year
        size = min(size, _BATCH_BYTES / cost.bytes, _LARGEST_BATCH)
        size = max(int(size) // cost.together, 1) * cost.together
        # An even number of equal parts shares out well. Each part pays the overhead, and they take turns at that.
        if len(batch) * cost.seconds_a_year > max(0.01 / years, 2 * cost.overhead):
            count = 2 * math.ceil(len(batch) / size / 2)
            size = math.ceil(len(batch) / count / cost.together) * cost.together
        parts = [slice(start, start + size) for start in range(0, len(batch), size)]
        jobs = [Job(work, (batch[part], state and take(state, part), *arguments)) for part in parts]
        return join(self.results(model, jobs, label))

    def _run(self, model: Model, jobs: list[Job]) -> Iterator[tuple[int, Arrays]]:
        if self.cluster is not None and jobs:
            return self.cluster.run(model, [(job.work, job.arguments) for job in jobs])
        return enumerate(in_threads(lambda job: job.work(model, *job.arguments), jobs))


def with_state(arrays: Arrays, state: State) -> Arrays:
    """Arrays and a state in one mapping, as a job has to return them."""
    return arrays | {f"state.{name}": array for name, array in state.items()}


def split_state(arrays: Arrays) -> tuple[Arrays, State]:
    state = {n.removeprefix("state."): a for n, a in arrays.items() if n.startswith("state.")}
    return {n: a for n, a in arrays.items() if not n.startswith("state.")}, state
