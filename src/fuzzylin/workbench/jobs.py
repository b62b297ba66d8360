"""What the page can ask for. Each job runs in a worker process, and returns plain values for JSON."""

import base64
import shlex
import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from fuzzylin.errors import FuzzylinError, InputError
from fuzzylin.extensions.fuzzy_coefficients.solve import solve_fuzzy
from fuzzylin.io.results.answer_formats import WRITERS, Result
from fuzzylin.io.results.question_results import answer_to, asks_event
from fuzzylin.io.results.values import LEVELS
from fuzzylin.numbers.scalars import checked_level, checked_levels
from fuzzylin.solution.diagnosis.summary import believed, diagnosis, lowest_level
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.solution import solve
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.advice import implied_value, no_value_sentence
from fuzzylin.views.prose.explanation import Explainer, left_out_sentence, meter_advice
from fuzzylin.views.prose.findings import level_mark
from fuzzylin.views.prose.rounding import interval, style
from fuzzylin.views.prose.vocabulary import PLANT
from fuzzylin.views.prose.worked.description import describe
from fuzzylin.views.report.page import page
from fuzzylin.views.report.rendering import rendered
from fuzzylin.views.report.sections import Sections
from fuzzylin.workbench.documents import Document, checked_document, opened, place_in
from fuzzylin.workbench.revisions import revised

Reply = dict[str, Any]

_FIRST_SECTIONS = ("verdict", "tables", "more_tables")  # they need no picture, so they come at once
_MOST_CHOICES = 6  # sets of suspects that get buttons
_MOST_FOR_STEPS = 8  # equations, and unknowns


@dataclass(frozen=True)
class Request:
    """What the page sent, and the file that it uploaded for this job, if any."""

    values: dict[str, Any]
    upload: tuple[str, bytes] | None = None

    def text(self, key: str) -> str:
        return str(self.values.get(key) or "").strip()

    @property
    def settings(self) -> dict[str, str]:
        """The options that are filled in, for the upload."""
        given = self.values.get("settings")
        return {key: str(value) for key, value in given.items() if value} if isinstance(given, dict) else {}

    @cached_property
    def document(self) -> Document:
        return checked_document(self.values.get("document"))

    @cached_property
    def solution(self) -> FuzzySet:
        system, exact = self.document.system(), bool(self.document.options.get("exact"))
        return solve_fuzzy(system, exact=exact) if system.fuzzy_coefficients else solve(system, exact=exact)

    @property
    def file(self) -> tuple[str, bytes]:
        if self.upload is None:
            raise InputError("The workbench no longer has the file. Choose it again.")
        return self.upload


def reply_to(job: str, request: Request) -> Reply:
    """The result of a job, or its error, with any warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            reply = JOBS[job](request)
        except FuzzylinError as error:
            # `document` is cached only once it has passed its checks.
            has_document = "document" in vars(request) and job == "answer"
            reply = {
                "error": str(error),
                "place": place_in(str(error), request.document) if has_document else None,
            }
        except MemoryError:
            reply = {"error": "There is too little memory for this system."}
        except Exception as error:
            reply = {"error": f"Unexpected {type(error).__name__}: {error}. This is a fault in fuzzylin."}
    doubts = (str(one.message) for one in caught if issubclass(one.category, UserWarning))
    return reply | {"warnings": list(dict.fromkeys(doubts))}


def _open(request: Request) -> Reply:
    name, data = request.file
    return {"document": asdict(opened(data, name, request.settings))}


def _answer(request: Request) -> Reply:
    """The verdict and the tables, with the values that the page compares with those of the last answer."""
    X = request.solution
    sections, found, level = Sections(X, detectable=False), diagnosis(X), lowest_level(X.system)
    entries = sections.reconciled.unknowns if "tables" in sections.contents else []
    return {
        "html": "".join(
            sections.html(name) for name in _FIRST_SECTIONS if name in ("verdict", *sections.contents)
        ),
        "height": "none" if X.is_empty else level_mark(X.height).text,
        "values": [
            [entry.place.name, displayed(entry.best)] for entry in entries if not entry.place.component
        ],
        "suspects": [
            {name: implied_value(number, level) for name, number in own.implied.items()}
            for own in (found.sets[:_MOST_CHOICES] if found else ())
        ],
        "isPlant": sections.words is PLANT,
        "command": _command(request.document),
    }


def _command(document: Document, without: tuple[str, ...] = ()) -> str:
    """The command that gives the same answer from the downloaded input."""
    flags = [word for name, value in document.reading_options.items() for word in (f"--{name}", value)]
    flags += ["--exact"] if document.options.get("exact") else []
    flags += (word for name in without for word in ("--without", name))
    return shlex.join(["fuzzylin", "solve", document.download_name, *flags])


def _details(request: Request) -> Reply:
    """The other sections of the report, and for a small system the paper's steps."""
    X = request.solution
    sections = Sections(X, detectable=False)
    parts = [sections.html(name) for name in sections.contents if name not in (*_FIRST_SECTIONS, "general")]
    if max(X.shape) <= _MOST_FOR_STEPS and X.can("general") and sections.words is not PLANT:
        parts.append(rendered("sections/steps.html", steps=describe(X, steps=True).html))
    return {"html": "".join(parts)}


def _ask(request: Request) -> Reply:
    """An event's possibility and necessity, or a quantity's most possible value and its explanation."""
    question, meter = request.text("question"), request.text("meter")
    X, suspects = believed(request.solution)
    if X.is_empty and not asks_event(X, question):
        raise InputError(no_value_sentence(X))
    notes = [left_out_sentence(suspects, X.height)] if suspects else []
    level = checked_level(request.text("level") or 0, X.exact) or lowest_level(X.system)
    answer, reasons, meters = answer_to(X, question, checked_levels([level], X.exact)), None, None
    if "event" in answer:
        grades = (level_mark(answer[key]).text for key in ("possibility", "necessity"))
        notes.append("The possibility of {} is {}, and its necessity is {}.".format(question, *grades))
    else:
        notes.append(f"{question} is most possible at {interval(answer['core'], style(answer['core']))}.")
        found = X.explain(question, level)
        reasons = Explainer(X.system).reasons(question, found)
        meters = (
            meter_advice(question, found, meter, X.worth_measuring(question, meter, level)) if meter else None
        )
    return {"html": rendered("question.html", notes=notes, reasons=reasons, meters=meters)}


def _revise(request: Request) -> Reply:
    """The document after each named suspect is left out, or moved to the value that is given for it."""
    document = request.document
    # From the last up, because equations that have no names are numbered, and later ones would move up.
    order = {name: row for row, name in enumerate(document.system().equations)}
    for name, value in sorted(request.values["changes"].items(), key=lambda item: -order[item[0]]):
        document = revised(document, name, None if value is None else float(value))
    return {"document": asdict(document) | {"options": request.document.options}}


def _log(request: Request) -> Reply:
    from fuzzylin.io.tables.logs.table import read_log_bytes
    from fuzzylin.views.report.log.page import log_page

    name, data = request.file
    allowed = ("per", "every", "percent_of", "timezone", "sheet")
    settings = {key: value for key, value in request.settings.items() if key in allowed}
    return {"html": log_page(read_log_bytes(request.solution, data, name, **settings), name)}


def _download(request: Request) -> Reply:
    document, what = request.document, request.text("what")
    if what == "workbook":
        name, content = (
            f"{document.stem}-results.xlsx",
            WRITERS["solution"][".xlsx"](Result(request.solution, LEVELS, False)),
        )
    elif what == "report":
        sections = Sections(request.solution, None, lambda names: _command(document, tuple(names)))
        name, content = f"{document.stem}-report.html", page(sections, document.name)
    else:
        name, content = document.download()
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "data": base64.b64encode(data).decode()}


JOBS: dict[str, Callable[[Request], Reply]] = {
    "open": _open,
    "answer": _answer,
    "details": _details,
    "ask": _ask,
    "revise": _revise,
    "log": _log,
    "download": _download,
}
