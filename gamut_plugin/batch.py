"""Maps files to files: one, or thousands on any executor."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from . import files
from .destinations import choose_format, find_pictures, identity, is_file_name, make_folder, name_results, refuse_input
from .errors import GamutmapError, PictureError, ProfileError
from .fingerprints import fingerprinting
from .picture import Picture
from .plan import Plan, Recipe, options_for_format, output_model
from .progress import Callback, is_first_use
from .settings import JOBS

_MOST_DEFAULT_JOBS = 4
"""Each picture is mapped on every core already. A few at once fill the gaps, and more would only cost memory."""
_QUEUED = 256


@dataclass(frozen=True)
class FileResult:
    """What became of one picture."""

    input: Path
    output: Path | None
    """Where its result is, unless it failed or was skipped."""
    status: Literal["mapped", "kept", "skipped", "failed"]
    """Here "kept" means that an earlier run made this very result, and "skipped" that gamutmap wrote the input."""
    error: str | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Task:
    input: Path
    output: Path
    recipe: Recipe
    format: files.Format
    force: bool
    in_batch: bool
    is_wanted: bool
    """Whether to map it even if it is a result of ours."""
    clash: Literal["own", "other"] | None
    """Whether the output is this very input, or another one of the batch."""


class Batch:
    """Making one raises the mistakes that concern the whole batch. A bad file gives only a failed result."""

    def __init__(
        self,
        inputs: Sequence[Path],
        recipe: Recipe,
        output: str | None = None,
        asked_format: str | None = None,
        *,
        recursive: bool = False,
        force: bool = False,
    ) -> None:
        format_ = choose_format(output, asked_format)
        recipe = replace(recipe, options=options_for_format(format_, recipe.target, recipe.options))
        pictures = find_pictures(inputs, recursive=recursive)
        results = name_results(pictures, output, f"-{recipe.target.name}{files.SUFFIXES[format_]}")
        self.is_one_file = len(pictures) == 1 and pictures[0].within is None
        self._folder = Path(output) if output and not is_file_name(output) else None
        self._recipe = recipe
        given, made = [identity(each.path) for each in pictures], [identity(result) for result in results]
        all_given, all_made = set(given) - {None}, set(made) - {None}
        self._tasks = [
            _Task(
                each.path,
                result,
                recipe,
                format_,
                force,
                in_batch=not self.is_one_file,
                # A pattern such as * names our earlier results too.
                is_wanted=each.within is None and source not in all_made,
                clash=None if place not in all_given else "own" if place == source else "other",
            )
            for each, result, source, place in zip(pictures, results, given, made, strict=True)
        ]
        # A result that exists is kept or refused, and an earlier result among the inputs is skipped.
        self._has_work = force or any(
            place is None and source not in all_made for source, place in zip(given, made, strict=True)
        )

    def __len__(self) -> int:
        return len(self._tasks)

    def run(
        self, executor: Executor | None = None, jobs: object = None, progress: Callback | None = None
    ) -> Generator[FileResult, None, None]:
        """The results in the pictures' order, each as soon as it is known."""
        count = min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS) if jobs is None else int(JOBS.parse(jobs))
        if self._folder:
            make_folder(self._folder)
        if len(self._tasks) < 2 and executor is None:
            yield from (_attempt(task, progress) for task in self._tasks)
            return
        if self._has_work:
            self._bake(progress)
        stage, stopping = f"Mapping {len(self._tasks)} pictures", threading.Event()

        def stop_when_asked(*_: object) -> None:
            if stopping.is_set():
                raise CancelledError

        with ExitStack() as stack:
            pool = executor or stack.enter_context(ThreadPoolExecutor(count))
            stack.callback(stopping.set)
            waiting: deque[Future[FileResult]] = deque()
            stack.callback(lambda: [future.cancel() for future in waiting])
            submitted = (
                pool.submit(_attempt, _from_anywhere(task))
                if executor
                else pool.submit(_attempt, task, stop_when_asked)
                for task in self._tasks
            )
            waiting.extend(islice(submitted, _QUEUED))
            for done, task in enumerate(self._tasks):
                if progress:
                    progress(stage, done / len(self._tasks))
                result = waiting[0].result()
                waiting.popleft()
                waiting.extend(islice(submitted, 1))
                yield replace(result, input=task.input, output=result.output and task.output)
            if progress:
                progress(stage, 1.0)

    def _bake(self, progress: Callback | None) -> None:
        """Maps one pixel, so that the target's tables are baked once, with progress, and not by every worker."""
        from .pipeline import print_picture

        def report(stage: str, done: float) -> None:
            if progress and is_first_use(stage):
                progress(stage, done)

        pixel = Picture(np.zeros((1, 1, 3), np.uint8), "rgb")
        print_picture(Plan.make(pixel, self._recipe.target, self._recipe.options), report)


def _from_anywhere(task: _Task) -> _Task:
    """An executor's workers may be in another folder."""
    options = task.recipe.options
    if options.rgb_space and os.path.isfile(options.rgb_space):  # noqa: PTH113
        options = replace(options, rgb_space=str(Path(options.rgb_space).absolute()))
    return replace(
        task, input=task.input.absolute(), output=task.output.absolute(), recipe=replace(task.recipe, options=options)
    )


def read_plan(path: Path, recipe: Recipe, picture: Picture | None = None) -> Plan:
    """The plan for a file, whose name goes in any error."""
    try:
        return recipe.plan(picture or files.read_picture(path))
    except ProfileError as error:
        raise ProfileError(f"{path}: {error}") from error


def _attempt(task: _Task, progress: Callback | None = None) -> FileResult:
    path = task.input
    try:
        with fingerprinting(path, task.recipe) as fingerprint:
            return _map_file(task, fingerprint, progress)
    except GamutmapError as error:
        is_named = str(path) in str(error) or not task.in_batch
        return FileResult(path, None, "failed", str(error) if is_named else f"{path}: {error}")
    except MemoryError:
        return FileResult(path, None, "failed", f"{path} does not fit in the free memory.")


def _map_file(task: _Task, fingerprint: Callable[[], str | None], progress: Callback | None) -> FileResult:
    model = output_model(task.recipe.target, task.recipe.options)
    earlier = _record_in(task.output) if task.clash or (task.in_batch and not task.force) else None
    if task.clash == "own" or (task.clash and earlier is None):
        raise refuse_input(task.output)
    if earlier and not task.force:
        if (job := fingerprint()) and earlier.get("job") == job:
            return FileResult(task.input, task.output, "kept")
        raise PictureError(
            f"{task.output} was made from another picture or with other settings. Use --force to replace it."
        )
    if not task.in_batch:
        files.check_writable(task.output, task.format, model, replace=task.force)
    with files.open_picture(task.input) as picture:
        if picture.mapping_record and not task.is_wanted:
            return FileResult(task.input, None, "skipped")
        if task.in_batch:
            make_folder(task.output.parent)
            files.check_writable(task.output, task.format, model, replace=task.force)
        plan = read_plan(task.input, task.recipe, picture)

        from .pipeline import write_print  # A refusal should not wait for the engine to be imported.

        notes = write_print(plan, task.output, task.format, force=task.force, progress=progress, job=fingerprint)
    return FileResult(task.input, task.output, "mapped", notes=(*plan.picture_notes, *notes))


def _record_in(path: Path) -> dict[str, object] | None:
    """A damaged result does not count as one. Our TIFFs show that by their tags and length, and others by decoding."""
    with suppress(GamutmapError), files.open_picture(path) as picture:
        return picture.record
    return None
