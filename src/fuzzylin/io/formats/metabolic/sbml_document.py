"""From SBML text to one flat model of libSBML's, or the reason why there is none."""

import re
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from fuzzylin.errors import InputError

_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_PACKAGE = re.compile(r"https?://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version(\d+)")
_ONLY_DESCRIBE = ("groups", "layout", "render")
_NEWEST_FBC = 3
_RESCALES = re.compile(r"comp:(?:time|extent)?[cC]onversionFactor")
_ANNOTATED_PROGRAM = re.compile(r"<(?:\w+:)?fluxBalance[\s>]")
_MOST_SUBMODELS = 10_000
_MOST_NESTED = 1000
_LONGEST_FORMULA = 10_000  # elements
# What libSBML objects to in these parts of a file cannot change a flux.
_HARMLESS = re.compile(
    r"notes|annotation|xhtml|sbo|meta_?id|formula|charge|gene|unit|group|layout|render|empty|syntax|package",
    re.I,
)


def sbml_model(text: str) -> tuple[Any, list[str]]:
    """The document, with any submodels merged into its model, and the doubts about it."""
    _refuse_unsafe(text)
    try:
        import libsbml
    except ImportError:
        raise InputError(
            'reading SBML needs an extra. Install it with: pip install "fuzzylin[sbml]"'
        ) from None
    # The text has been decoded, so the encoding that it declares no longer holds.
    declared = '<?xml version="1.0" encoding="UTF-8"?>' + _DECLARATION.sub("", text, count=1)
    document = libsbml.readSBMLFromString(declared)
    errors = _errors(document)
    for error in errors:
        is_broken = error.isXML() and "'compartment' is required" not in error.getMessage()
        if error.isFatal() or is_broken or document.getModel() is None:
            raise InputError(f"line {error.getLine()}: expected SBML, but: {error.getShortMessage()}.")
    if document.getModel() is None:
        raise InputError("expected an SBML document with a model, got one without.")
    doubts = _checked_packages(document, text)
    doubts += [
        f"line {error.getLine()}: this is not valid SBML, so some of it may be lost: {_said(error)}"
        for error in errors
        if not error.isXML() and not _HARMLESS.search(error.getShortMessage())
    ][:1]
    if (comp := document.getModel().getPlugin("comp")) and comp.getNumSubmodels():
        _flatten(document, text)
    return document, doubts


def _refuse_unsafe(text: str) -> None:
    if "<sbml" not in text and ":sbml" not in text:
        raise InputError("expected an SBML model, got a file with no <sbml> element.")
    if "<!ENTITY" in text:
        raise InputError("expected plain SBML, got XML that defines entities.")
    if _ANNOTATED_PROGRAM.search(text):
        raise InputError(
            "expected bounds from the fbc package or from kinetic laws, got a fluxBalance annotation. "
            "Convert the model to SBML level 3 with fbc."
        )
    _refuse_deep_nesting(text)


def _refuse_deep_nesting(text: str) -> None:
    """libSBML parses by recursion, and nests a long sum too. Past these limits it would crash the process."""
    parser = expat.ParserCreate("utf-8")
    depth = formula_depth = length = 0

    def start(tag: str, attributes: object) -> None:
        nonlocal depth, formula_depth, length
        depth += 1
        if formula_depth:
            length += 1
        elif tag.endswith("math"):
            formula_depth, length = depth, 0
        if depth > _MOST_NESTED or length > _LONGEST_FORMULA:
            raise InputError(
                f"line {parser.CurrentLineNumber}: expected elements nested at most {_MOST_NESTED:,} deep, "
                f"and at most {_LONGEST_FORMULA:,} in a formula, got more."
            )

    def end(tag: str) -> None:
        nonlocal depth, formula_depth
        formula_depth = 0 if depth == formula_depth else formula_depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    with suppress(expat.ExpatError):  # libSBML stops at the same place, and reports it
        parser.Parse(_DECLARATION.sub("", text, count=1), True)


def _errors(document: Any) -> list[Any]:
    listed = (document.getError(at) for at in range(document.getNumErrors()))
    return [error for error in listed if error.isError() or error.isFatal()]


def _said(error: Any) -> str:
    """libSBML's message ends with the particulars, after the text of the rule."""
    return (
        " ".join(str(error.getMessage()).strip().rpartition("\n")[2].split())[:200] or error.getShortMessage()
    )


def _checked_packages(document: Any, text: str) -> list[str]:
    """Refuse each package of level 3 that may change the mathematics, and that we do not read."""
    namespaces, doubts = document.getNamespaces(), []
    for at in range(namespaces.getLength()):
        uri, prefix = namespaces.getURI(at), re.escape(namespaces.getPrefix(at))
        found = _PACKAGE.fullmatch(uri)
        name = found[1] if found else namespaces.getPrefix(at)
        if name in ("fbc", "comp") and found:
            if int(found[2]) > _NEWEST_FBC or not document.isPackageURIEnabled(uri):
                raise InputError(
                    f"expected a version of the package {name} that libSBML knows, got {found[2]}."
                )
        elif name not in _ONLY_DESCRIBE and (
            text.count(uri) > 1 or re.search(rf"[<\s]{prefix}:(?!required)\w", text)
        ):
            if name == "distrib":
                doubts.append("package distrib: its uncertainties are not read. Give them with --with.")
            elif prefix and re.search(rf"""\s{prefix}:required\s*=\s*["'](?:true|1)""", text):
                raise InputError(
                    f"expected SBML core with the packages fbc and comp, got the required package {name}. "
                    "Export the model without it."
                )
    return doubts


def _flatten(document: Any, text: str) -> None:
    """Replace the submodels of the package comp by their contents. An id x in the submodel s becomes s__x."""
    import libsbml

    definitions = document.getPlugin("comp")
    advice = "Flatten the model with the program that wrote it."
    if definitions.getNumExternalModelDefinitions():
        source = definitions.getExternalModelDefinition(0).getSource()
        raise InputError(f"expected submodels (comp) within this file, got one in {source!r}. {advice}")
    if found := _RESCALES.search(text):
        # libSBML would rescale the kinetic laws, but not the bounds of the fluxes.
        raise InputError(f"expected submodels (comp) in the units of the model, got {found[0]}. {advice}")
    waiting = [document.getModel()]
    for count, model in enumerate(waiting):
        if count > _MOST_SUBMODELS or len(waiting) > _MOST_SUBMODELS:
            raise InputError(
                f"expected at most {_MOST_SUBMODELS:,} submodels (comp), got more. Does a model "
                "contain itself?"
            )
        inner = model.getPlugin("comp").getListOfSubmodels() if model is not None else ()
        waiting += [definitions.getModel(submodel.getModelRef()) for submodel in inner]
    options = libsbml.ConversionProperties()
    options.addOption("flatten comp", True)
    options.addOption("abortIfUnflattenable", "none")  # the packages have been checked
    if document.convert(options) != libsbml.LIBSBML_OPERATION_SUCCESS:
        reasons = "".join(f" Line {error.getLine()}: {_said(error)}" for error in _errors(document)[-1:])
        raise InputError(f"expected submodels (comp) that can be merged into one model.{reasons}")
