"""What a log shows, in sentences. The terminal, the picture and the page all use them."""

from fuzzylin.io.results.log_summary import DriftRecord, LogSummary, MeterBias
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.findings import named
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.prose.rounding import level_digits

_DIGITS = 3
_MOST_ALTERNATIVES = 4


def agreement_sentences(summary: LogSummary) -> list[str]:
    """How large the log is and how often its readings conflict, and then what it leaves out."""
    noun = "row" if summary["rows"] == summary["rows_read"] else "period"
    first = f"{counted(summary['rows'], noun)} of {counted(len(summary['meters']), 'meter')}"
    if noun == "period":
        first += f", from {summary['rows_read']:,} rows (the first row only marks the start)"
    first += f". The readings conflict in {summary['conflicts']:,} of the {noun}s."
    if (height := summary["median_height"]) is not None:
        first += f" The median height is {displayed(height, level_digits(height))}."
    sentences = [first]
    if summary["unread"]:
        sentences.append(f"There is no reading, and so no height, in {counted(summary['unread'], noun)}.")
    if summary["not_logged"]:
        sentences.append(
            f"With no column in the log, these keep one reading: {named(summary['not_logged']).text}."
        )
    return sentences


def verdict_sentence(summary: LogSummary) -> str:
    """What to do about a log, or that there is nothing to do."""
    if summary["drifts"]:
        return " ".join(map(drift_sentence, summary["drifts"]))
    if summary["median_height"] is None:
        return "The log has no reading."
    if not summary["conflicts"]:
        return "The readings agree throughout the log."
    suspects = [own["name"] for own in summary["suspects"] if own["rows"] == summary["suspects"][0]["rows"]]
    most_often = f" Suspected most often: {named(suspects).text}." if suspects else ""
    return f"The readings conflict at times.{most_often}"


def drift_sentence(drift: DriftRecord) -> str:
    """Which meter departs from the others, from when, and by how much."""
    names, (meter, *others) = [own["name"] for own in drift["meters"]], drift["meters"]
    start, end = (
        time if isinstance(time, str) else f"row {time:,}" for time in (drift["from"], drift["until"])
    )
    between = f"at {start}" if start == end else f"from about {start} until {end}"
    when = {"offset": "throughout the log", "episode": between}.get(drift["course"], f"from about {start}")
    is_growing = drift["course"] == "drift"
    if others:
        choices = ", or ".join(
            f"{_called(own)} {_reads(own)}" for own in drift["meters"][:_MOST_ALTERNATIVES]
        )
        return (
            f"One of the meters {named(names).text} {'drifts' if is_growing else 'is off'} {when}, and the "
            f"balances cannot tell which. {'By the end, either' if is_growing else 'Either'} {choices}"
            f"{', and so on' if len(names) > _MOST_ALTERNATIVES else ''}."
        )
    if meter["is_stock"]:
        return f"The stock {_called(meter)} {_reads(meter)}, {when}. Check its gauge, and look for a leak."
    if is_growing:
        return f"The meter {_called(meter)} drifts {when}. By the end it {_reads(meter)}."
    return f"The meter {_called(meter)} {_reads(meter)} {when}."


def _called(meter: MeterBias) -> str:
    return f"{meter['name']} ({meter['tag']})" if meter["tag"] else meter["name"]


def _reads(meter: MeterBias) -> str:
    size = displayed(abs(meter["bias"]), _DIGITS)
    if meter["is_stock"]:
        return f"{'gains' if meter['bias'] > 0 else 'loses'} {size} in all that the flows do not explain"
    share = "" if meter["percent"] is None else f" ({displayed(abs(meter['percent']), _DIGITS - 1)}%)"
    return f"reads {size}{share} too {'high' if meter['bias'] > 0 else 'low'}"
