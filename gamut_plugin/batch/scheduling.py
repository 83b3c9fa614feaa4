"""Runs a batch, on threads or on any executor."""

import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ..engine.pipeline import Print
from ..engine.plan import Plan
from ..files import FORMATS, Picture, format_of
from ..options import defaults_for
from ..options.parameters import JOBS
from ..page.placement import is_bound
from ..runtime.kernels import beside_others, thread_count
from ..runtime.progress import Callback, is_first_use, reporting_to
from .book import Book, as_one_book
from .destinations import Placement, choose_format, destinations_of, find_pictures, is_file_name, make_folder
from .one_file import FileMapper, FileResult, record_in
from .sheet_job import SheetJob

_MOST_DEFAULT_JOBS = 4
"""Each picture is mapped on every core already. A few at once fill the gaps, and more would only cost memory."""
_QUEUED = 256


class Batch:
    """Making one raises the mistakes that concern the whole batch. A bad file gives only a failed result."""

    def __init__(
        self,
        inputs: Sequence[Path],
        plan: Plan,
        output: str | None = None,
        asked_format: str | None = None,
        *,
        recursive: bool = False,
        force: bool = False,
    ) -> None:
        is_one_pdf = bool(output and is_file_name(output) and format_of(Path(output)) is FORMATS["pdf"])
        if plan.options.sheet or is_one_pdf:
            # One at a time, as a picture such as a blank page may be named twice.
            listed = (find_pictures([given], recursive=recursive, everything=True) for given in inputs)
            pictures = [found for each in listed for found in each]
        else:
            pictures = find_pictures(inputs, recursive=recursive)
        # A PDF stays a PDF unless another format is asked for, as any other would turn its text into pixels.
        pdfs = {each.path for each in pictures if format_of(each.path) is FORMATS["pdf"] and not each.path.is_dir()}
        if plan.options.sheet:  # An earlier sheet or book in the folder is no piece.
            is_all_pdf = any(
                each.path in pdfs and (each.within is None or not record_in(each.path)) for each in pictures
            )
        else:
            is_all_pdf = bool(pdfs) and all(each.path in pdfs for each in pictures)
        keeps_pdfs = not (asked_format or plan.options.format or (output and is_file_name(output)))
        format_ = choose_format(output, asked_format, plan.options.format or ("pdf" if is_all_pdf else None))
        self.plan = plan = plan.for_format(format_)
        self._book: Book | SheetJob | None = None
        if plan.options.sheet:
            self._book = SheetJob(pictures, plan, format_, output, force=force)
        elif is_one_pdf:
            self._book = Book(pictures, plan, Path(output or ""), force=force)
        self.is_book = self._book is not None
        self.is_one_file = len(pictures) == 1 and pictures[0].within is None
        self._folder = Path(output) if output and not is_file_name(output) else None
        ending = f"-{plan.target.name}"
        self._places = [] if self._book else destinations_of(pictures, output, ending + format_.suffixes[0])
        if self._places and pdfs and keeps_pdfs and not is_all_pdf:
            own = destinations_of([each for each in pictures if each.path in pdfs], output, f"{ending}.pdf")
            by_input = {place.input: place for place in own}
            self._places = [by_input.get(place.input, place) for place in self._places]
        if is_bound(plan.options) and self._places and not self.is_one_file:
            self._places = as_one_book(pictures, self._places, plan)
        self._map = FileMapper(plan, format_, force, in_batch=not self.is_one_file)

    @property
    def own_outputs(self) -> list[Path]:
        """Where each picture has a result of its own. One of several pages gives numbered files in its place."""
        return [place.output for place in self._places if not place.is_result]

    def run(
        self, executor: Executor | None = None, jobs: object = None, progress: Callback | None = None
    ) -> Generator[FileResult, None, None]:
        """The results in the pictures' order, each as soon as it is known."""
        count = min(thread_count(), _MOST_DEFAULT_JOBS) if jobs is None else int(JOBS.parse(jobs))
        if self._book:
            yield from self._book.run(progress)
            return
        if self._folder:
            make_folder(self._folder)
        if len(self._places) < 2 and executor is None:
            yield from (self._map(place, progress) for place in self._places)
            return
        if self._map.force or any(place.is_new for place in self._places):
            self._bake(progress)
        stage, stopping = f"Mapping {sum(not place.is_result for place in self._places)} pictures", threading.Event()

        def stop_when_asked(*_: object) -> None:
            if stopping.is_set():
                raise CancelledError

        def map_on_a_thread(place: Placement) -> FileResult:
            with beside_others():
                return self._map(place, stop_when_asked)

        with ExitStack() as stack:
            pool = executor or stack.enter_context(ThreadPoolExecutor(count))
            stack.callback(stopping.set)
            waiting: deque[Future[FileResult]] = deque()
            stack.callback(lambda: [future.cancel() for future in waiting])
            submitted = (
                # An executor's workers may be in another folder.
                pool.submit(self._map, replace(place, input=place.input.absolute(), output=place.output.absolute()))
                if executor
                else pool.submit(map_on_a_thread, place)
                for place in self._places
            )
            waiting.extend(islice(submitted, _QUEUED))
            for done, place in enumerate(self._places):
                if progress:
                    progress(stage, done / len(self._places))
                result = waiting[0].result()
                waiting.popleft()
                waiting.extend(islice(submitted, 1))
                first, *more = [place.output.with_name(path.name) for path in result.outputs] or [place.output]
                yield replace(result, input=place.input, output=result.output and first, more_outputs=tuple(more))
            if progress:
                progress(stage, 1.0)

    def _bake(self, progress: Callback | None) -> None:
        """Maps one pixel, so that the target's tables are baked once, with progress, and not by every worker."""

        def report(stage: str, done: float) -> None:
            if progress and is_first_use(stage):
                progress(stage, done)

        plan = replace(self._map.plan, source=None).changed(**defaults_for("page", "sheet"))
        if plan.custom:  # A program's own method must see only its pictures. At no strength it is not called.
            plan = plan.changed(strength=0)
        with reporting_to(report):
            Print(plan, Picture(np.zeros((1, 1, 3), np.uint8), "rgb")).render().loaded()
