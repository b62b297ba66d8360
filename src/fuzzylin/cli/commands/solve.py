"""`fuzzylin solve`: the verdict, the suspects, the best point and the ranges."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from fuzzylin.cli.console.terminal import say, tell
from fuzzylin.cli.console.verbose import Verbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Option
from fuzzylin.cli.inputs.readings import LogFlags
from fuzzylin.cli.inputs.selection import Outliers, Selection
from fuzzylin.cli.inputs.source import warn
from fuzzylin.errors import TooLargeError
from fuzzylin.work.budget import MAX_ORTHANTS

if TYPE_CHECKING:
    from fuzzylin.extensions.number_vectors.solve import NumberVector
    from fuzzylin.numbers.scalars import Array
    from fuzzylin.solution.protocol import FuzzySet
    from fuzzylin.system.model import System


@dataclass(frozen=True)
class Additions:
    """The flags that add a part to the answer."""

    conflict: Annotated[
        bool, Option("--conflict", help="Also say which equations conflict, and how to repair that.")
    ] = False
    least_squares: Annotated[
        bool, Option("--least-squares", help="Also give weighted least squares and its chi-squared test.")
    ] = False
    compare: Annotated[
        bool, Option("--compare", help="Also give the classical solution, a fuzzy number per unknown.")
    ] = False
    product: Annotated[
        str | None,
        Option("--product", metavar="NAME", help="For --compare: exact (default), corners or linear."),
    ] = None

    def number_vector(self, system: System, exact: bool) -> NumberVector:
        from fuzzylin.extensions.number_vectors.solve import number_vector

        product: Any = "exact" if self.product is None else self.product
        return number_vector(system, product=product, exact=exact)


def solve(
    source: Selection,
    also: Additions,
    log: LogFlags,
    levels: options.UsualLevels = None,
    outliers: Outliers = None,
    steps: Annotated[
        bool, Option("--steps", help="Work the solution out step by step, as the paper does.")
    ] = False,
    points: Annotated[
        list[str] | None,
        Option("--point", metavar="POINT", help="In the steps, grade a point such as 3,2. It may repeat."),
    ] = None,
    exact: options.Exact = False,
    json: options.Json = False,
    output: options.SolutionOutput = None,
    everything: options.Everything = False,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    kind: options.Kind = None,
    max_orthants: options.MaxOrthants = MAX_ORTHANTS,
    verbose: Verbose = False,
) -> None:
    """Give the verdict, the suspects, the best point and the ranges."""
    from fuzzylin.system.model import TwoConstantsError

    steps = steps or points is not None
    given = {"--levels": levels, "--outliers": outliers, "--least-squares": also.least_squares}
    given |= {"--scheduler": scheduler, "--compare": also.compare, "--conflict": also.conflict}
    if log.is_given:
        log.solve(source, output, exact, json, everything, given | {"--kind": kind, "--steps": steps})
        return
    at = options.levels_of(options.DEFAULT_LEVELS if levels is None else levels, exact)
    if output is not None:
        from fuzzylin.io.writing import check_output

        check_output(output, "solution", inputs=source.paths)
    if steps:
        options.refuse_given(
            {"--json": json, "--least-squares": also.least_squares, "--compare": also.compare},
            "no --steps beside it.",
        )
    if outliers:
        beside = {"--compare": also.compare, "--scheduler": scheduler}
        options.refuse_given(beside, "no --outliers beside it. Use --without for those that are known.")
    if not also.compare:
        options.refuse_given(
            {"--product": also.product is not None}, "--compare beside it. The fuzzy set needs no product."
        )
    try:
        X = source.solved(exact, workers, kind, max_orthants, outliers)
    except TwoConstantsError as error:
        if not also.compare or output is not None:
            raise
        from fuzzylin.views.terminal.extension_text import vector_alone

        say(vector_alone(also.number_vector(error.system, exact), at, json, everything))
        return
    if X.kind:
        crisp_only = {
            "--scheduler": scheduler,
            "--least-squares": also.least_squares and not X.can("least_squares"),
        }
        options.refuse_given(crisp_only, f"crisp coefficients and no --kind, got a {X.kind} solution set.")
    answer = _Answer(source, also, X, at, levels, everything)
    if scheduler is not None:
        answer.share_ranges(scheduler, for_text=not json, for_record=json or output is not None)
    if steps:
        answer.give_steps(points or [], output)
    else:
        answer.give(json, output)


def _json_text(record: Mapping[str, object]) -> str:
    from fuzzylin.io.results.values import json_text

    return json_text(record)


@dataclass(frozen=True)
class _Answer:
    """A solution, and what to say of it. `typed_levels` is the text of `--levels`, if it was given."""

    source: Selection
    also: Additions
    X: FuzzySet
    levels: Array
    typed_levels: str | None
    everything: bool

    @property
    def text_levels(self) -> Array:
        from fuzzylin.views.terminal.ranges_text import text_levels

        return text_levels(self.X, self.levels) if self.typed_levels is None else self.levels

    def share_ranges(self, scheduler: str, for_text: bool, for_record: bool) -> None:
        """Have a cluster compute the ranges that the text or the JSON record will need.

        The solution caches ranges by their levels and unknowns, so these calls must match the later ones.
        """
        from fuzzylin.cli.batching.cluster import connected
        from fuzzylin.models.plants.meters import plant_of
        from fuzzylin.solution.diagnosis.summary import lowest_level
        from fuzzylin.views.terminal.ranges_text import printed_unknowns

        X: Any = self.X
        # A plant's table is at the lowest level, and its text has other levels only if they were typed.
        of_table = [[lowest_level(X.system)]] if plant_of(X.system) else []
        of_text = of_table if of_table and self.typed_levels is None else [*of_table, self.text_levels]
        with connected(scheduler) as client:
            if for_record:
                for levels in [*of_table, self.levels]:
                    X.ranges(levels, client=client)
            if for_text:
                for levels in of_text:
                    X.ranges(levels, variables=printed_unknowns(X, self.everything), client=client)

    def give(self, as_json: bool, output: str | None) -> None:
        X, outer = self.X, None
        vector = self.also.number_vector(X.system, X.exact) if self.also.compare else None
        try:
            record = self._record() if as_json else {}
            lines = [] if as_json else self._lines()
        except TooLargeError as refusal:
            # Fuzzy coefficients still have an outer bound, which only text and JSON can hold.
            if output is not None and not output.lower().endswith(".json"):
                raise
            from fuzzylin.io.results.extension_results import outer_record
            from fuzzylin.views.terminal.extension_text import outer_lines

            record = outer = outer_record(X, self.levels, refusal)
            lines = outer_lines(X, outer, self.everything)
        if vector is not None:
            from fuzzylin.io.results.extension_results import number_vector_record
            from fuzzylin.views.terminal.extension_text import comparison_lines

            if as_json:
                record = record | {"number_vector": number_vector_record(vector, self.levels)}
            else:
                lines += ["", *comparison_lines(None if outer else X, vector, self.levels, self.everything)]
        if as_json and not outer:
            warn(X)
        if output is not None:
            self._write(output, _json_text(outer) if outer else None)
        say(_json_text(record).splitlines() if as_json else lines)

    def give_steps(self, points: list[str], output: str | None) -> None:
        from fuzzylin.cli.inputs.points import typed_point
        from fuzzylin.views.prose.worked.description import describe

        values: Any = [typed_point(text, self.X.variables) for text in points]
        worked = describe(self.X, steps=True, points=values or None)
        if output is not None:
            self._write(output, worked.latex if output.lower().endswith(".tex") else None)
        say(str(worked).splitlines())

    def _record(self) -> dict[str, object]:
        from fuzzylin.io.results.values import result_record

        return result_record(self.X, self.levels, self.also.least_squares)

    def _lines(self) -> list[str]:
        from fuzzylin.views.terminal.solution_text import Extras, solution_lines

        flags = ["--exact"] if self.X.exact else []
        if self.also.least_squares:
            flags.append("--least-squares")
        if self.typed_levels is not None:
            flags += ["--levels", self.typed_levels]
        command_without = partial(self.source.command, "solve", flags)
        extras = Extras(
            self.also.least_squares, self.also.conflict, self.typed_levels is not None, command_without
        )
        return solution_lines(self.X, self.text_levels, self.everything, extras)

    def _write(self, output: str, text: str | None) -> None:
        """Write this text, or if there is none the solution in the format that the extension names."""
        from fuzzylin.io.files.atomic import write_whole
        from fuzzylin.io.writing import write

        inputs = self.source.paths
        if text is None:
            write(self.X, output, levels=self.levels, least_squares=self.also.least_squares, inputs=inputs)
        else:
            write_whole(output, text, inputs=inputs)
        tell(f"Wrote {output}.")
