"""The description of a plant: what each unknown and each equation of its system stands for.

Everything is tied to the system by name, and not by position. So the description stays true when equations
are added or left out: a meter or a balance that the system no longer has is simply not found in it.

An unknown is named after its stream, then its component, then its period: `conc`, `conc.Cu`, `conc.Cu[2020]`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

StreamKind: TypeAlias = Literal["flow", "stock", "stock change"]
MeterKind: TypeAlias = Literal["amount", "assay", "share"]

START = "start"
"""The period of a stock's opening amount, if the table gives no period for it."""


def qualified(name: str, component: str = "", period: str = "") -> str:
    """The name of a stream or a node, for one component and one period: `conc.Cu[2020]`."""
    return name + (f".{component}" if component else "") + (f"[{period}]" if period else "")


class Stream(NamedTuple):
    """A flow from the node `start` to the node `end`, where "" is the outside.

    A stock, or a change of stock, belongs to the node `start` and has no `end`. `tag` is the name of the
    stream's column in a log, or "". If the table gives a tagged stream a tolerance and no value, `spread`
    keeps it for the log, as "5%" or "2", and `spread_kind` is "tolerance" or "sd".
    """

    name: str
    start: str
    end: str
    kind: StreamKind = "flow"
    tag: str = ""
    spread: str = ""
    spread_kind: str = ""

    @property
    def course(self) -> tuple[str, str, StreamKind]:
        """Its two ends and its kind. Two streams are parallel if these are equal."""
        return self.start, self.end, self.kind


class Component(NamedTuple):
    """A substance that the streams carry, and the unit of its assays, such as % or g/t."""

    name: str
    unit: str

    @property
    def scale(self) -> int:
        """The factor in: assay = scale × flow of the component / flow of the stream."""
        return 100 if self.unit == "%" else 1


class PlantUnknown(NamedTuple):
    """The amount of a `component` in a stream, in a period.

    The component is "" for the whole stream, and the period is "" if the table has no periods.
    """

    name: str
    stream: str
    component: str
    period: str


class Meter(NamedTuple):
    """A measurement on a stream. `name` is that of its equation.

    It reads the stream's amount (a flow, a stock or a change of stock), its assay of `component`, or its
    share of all that enters the node that it leaves. `tag` is the name of its column in a log, or "".
    `percent` is its tolerance or deviation, if the table gave that as a percentage of the reading.
    """

    name: str
    stream: str
    kind: MeterKind = "amount"
    component: str = ""
    period: str = ""
    tag: str = ""
    percent: float | None = None

    @property
    def unknown(self) -> str:
        """The unknown that it reads, which for an assay or a share is the numerator."""
        return qualified(self.stream, self.component, self.period)


class NodeBalance(NamedTuple):
    """The equation `name`, which says that in − out − growth of the stocks = 0 at a node."""

    name: str
    node: str
    component: str = ""
    period: str = ""


@dataclass(frozen=True)
class Plant:
    """The streams of a plant, and the equations that were made from them.

    `periods` are in time order, and empty for a table without periods. If the plant `opens_with_stocks`,
    the first period holds only the opening amounts of the stocks. `named_outside` lists the nodes that
    have no balance although they both give and take.
    """

    streams: tuple[Stream, ...]
    components: tuple[Component, ...] = ()
    periods: tuple[str, ...] = ()
    opens_with_stocks: bool = False
    named_outside: tuple[str, ...] = ()
    meters: tuple[Meter, ...] = ()
    balances: tuple[NodeBalance, ...] = ()

    @cached_property
    def by_name(self) -> dict[str, Stream]:
        """The streams, by their names."""
        return {stream.name: stream for stream in self.streams}

    @cached_property
    def flows(self) -> tuple[Stream, ...]:
        """The streams that run from one node to another."""
        return tuple(stream for stream in self.streams if stream.kind == "flow")

    @cached_property
    def stocks(self) -> tuple[Stream, ...]:
        """The streams that are amounts held. Changes of stock are not among them."""
        return tuple(stream for stream in self.streams if stream.kind == "stock")

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        """Every node that has a name, in the order of the table."""
        return tuple(dict.fromkeys(node for s in self.streams for node in (s.start, s.end) if node))

    @cached_property
    def outside(self) -> tuple[str, ...]:
        """The nodes with no balance: those named so, and those that only give or take and hold no stock."""
        one_way = {stream.start for stream in self.flows} ^ {stream.end for stream in self.flows}
        holders = {stream.start for stream in self.streams if stream.kind != "flow"}
        outside = (one_way - holders).union(self.named_outside)
        return tuple(node for node in self.nodes if node in outside)

    @property
    def opening(self) -> str:
        """The period in the names of the opening stocks, as in `fleet[2019]` or `fleet[start]`."""
        return self.periods[0] if self.opens_with_stocks else START

    @property
    def flow_periods(self) -> tuple[str, ...]:
        """The periods that have flows and balances. A table without periods has one, called ""."""
        periods = self.periods[1:] if self.opens_with_stocks else self.periods
        return periods or ("",)

    @cached_property
    def unknowns(self) -> tuple[PlantUnknown, ...]:
        """The first unknowns of the system, in its order: by period, then by component, then by stream."""
        present = [(self.opening, self.stocks), *((period, self.streams) for period in self.flow_periods)]
        return tuple(
            PlantUnknown(qualified(stream.name, component, period), stream.name, component, period)
            for period, streams in present
            for component in ("", *(component.name for component in self.components))
            for stream in streams
        )
