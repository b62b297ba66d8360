"""One run of a batch: skip what is unchanged, hand out the rest, and keep each result as it comes."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import asdict

from fuzzylin.cli.batching.dispatch import Workers, outcomes
from fuzzylin.cli.batching.folder import Folder
from fuzzylin.cli.batching.job import Job, Record, Settings
from fuzzylin.cli.console.failures import Failure, failure
from fuzzylin.cli.console.terminal import tell
from fuzzylin.cli.inputs.source import Source, set_aside_sentence
from fuzzylin.errors import FuzzylinError, InputError
from fuzzylin.io.files.access import file_bytes, format_of, located
from fuzzylin.io.files.atomic import write_whole
from fuzzylin.io.results.batch_summary import FileRow, answered, summary_bytes
from fuzzylin.views.terminal.batch_text import progress_line
from fuzzylin.work.progress import Progress


class Run:
    """`rows` holds what became of each file, and `codes` the exit codes of those that failed."""

    def __init__(self, files: Sequence[str], output: str, settings: Settings, rhs: str | None) -> None:
        distinct: dict[str, str] = {}
        for file in files:
            distinct.setdefault(os.path.realpath(file), file)
        self.rows = {file: FileRow(file, "waiting") for file in distinct.values()}
        self.codes: set[int] = set()
        inputs = [*filter(None, [rhs]), *(file for file, _ in settings.added)]
        self.folder = Folder(output, list(self.rows), inputs)
        self._settings, self._rhs, self._done = settings, rhs, 0
        self._made_from: dict[str, Record] = {}
        self._progress = Progress("Files", len(self.rows))

    def finish(self, workers: Workers) -> None:
        """Do the work. The summary is written even if the run is cut short."""
        self._write_summary()  # This finds a folder that cannot be written before any work is done.
        try:
            with self._progress:
                for file, outcome in outcomes(list(self.rows), self._job, workers):
                    if isinstance(outcome, Failure):
                        self._fail(file, outcome)
                    else:
                        self._keep(file, outcome)
        finally:
            self._write_summary()

    def _job(self, file: str) -> Job | None:
        """The job for a file. There is none if the file cannot be read, or if its result is up to date."""
        settings, earlier = self._settings, self.folder.earlier.get(file)
        rhs = self._rhs if format_of(file) == ".mtx" else None
        try:
            contents = [_bytes(path) for path in ([file] if rhs is None else [file, rhs])]
            digests = [hashlib.sha256(content).hexdigest() for content in contents]
            added = [hashlib.sha256(text.encode(errors="replace")).hexdigest() for _, text in settings.added]
            options = asdict(settings) | {"levels": list(settings.levels), "added": added}
            self._made_from[file] = {"sha256": digests, "options": options}
            if earlier and earlier.source.get("sha256") != digests:
                # If the new input fails, the old result must not pass for its answer.
                self.folder.discard(file)
            elif earlier and earlier.source.get("options") == options:
                self._report(earlier.row)
                return None
            if rhs is None:
                return Job(file, contents[0], settings)
            return Job(
                file,
                Source(
                    file,
                    rhs,
                    settings.sheet,
                    settings.decimal,
                    settings.encoding,
                    tolerance=settings.tolerance,
                ).read(),
                settings,
            )
        except (FuzzylinError, MemoryError) as error:
            self._fail(file, failure(error))
            return None

    def _keep(self, file: str, record: Record) -> None:
        try:
            self.folder.write(file, record, self._made_from[file])
        except InputError as error:
            self._fail(file, failure(error))
        else:
            for warning in record.get("warnings", ()):
                tell(f"Warning: {warning}" if warning.startswith(file) else f"Warning: {file}: {warning}")
            if set_aside := record.get("set_aside"):
                tell(f"Note: {file}: {set_aside_sentence(set_aside)}")
            self._report(answered(file, "solved", self.folder.names[file], record))

    def _fail(self, file: str, why: Failure) -> None:
        self.codes.add(why.code)
        message = why.message.removeprefix(f"{file}: ").removeprefix(f"{file}, ")
        self._report(FileRow(file, "failed", message=message))

    def _report(self, row: FileRow) -> None:
        self.rows[row.file] = row
        self._done += 1
        tell(progress_line(row, self._done, len(self.rows)))
        self._progress.advance()

    def _write_summary(self) -> None:
        write_whole(self.folder.summary, summary_bytes(list(self.rows.values())))


def _bytes(path: str) -> bytes:
    with located(path):
        return file_bytes(path)
