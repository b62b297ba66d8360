"""Telling a unit of measure from a name. Units are recognised, and never converted."""

import re
import unicodedata

# The units that take prefixes, and the prefixes that are in use for each.
_PREFIXED = {
    "g": "k m µ μ u n p M G T",
    "t": "k M G",
    "m": "k d c m µ μ u n",
    "l": "h d c m µ μ u",
    "L": "k h d c m µ μ u n M",
    "s": "m µ μ n",
    "mol": "k m µ μ u n p",
    "M": "m µ μ u n p",
    "J": "k M G T P m",
    "W": "k M G T m",
    "Wh": "k M G T",
    "Pa": "h k M G",
    "bar": "m",
    "N": "k M",
    "V": "k m",
    "A": "k m",
    "Hz": "k M G",
    "cal": "k",
    "eV": "k M",
    "Ω": "k M",
}
_OTHERS = """
    h hr hrs hour hours min mins minute minutes sec second seconds d day days wk week weeks month months a yr
    year years K °C °F ° ºC ℃ degC degF deg rad lb lbs oz ton tons tonne tonnes gram grams kilogram kilograms
    kilo kilos Kg KG kgs liter liters litre litres meter meters metre metres ft gal bbl ha Nm Sm cc psi psig
    barg atm mmHg Torr rpm ppm ppb gpm lpm tph tpd tpa mph kph cfm scfm BTU Btu hp kVA ohm Da kDa IU CFU gDW
    gallon gallons inch inches mile miles pound pounds joules watts volts molar DW CDW DCW gDCW Cmol
    gdw gCDW moles pcs EUR USD GBP CHF € $ £ ¥ Tonnen Liter Stück Stk toneladas litros тонн т кг г мг л мл м
    см мм км ч мин с сут моль кВт МВт Вт Па кПа МПа шт руб 吨 千克 公斤 克 升 米 小时 秒 トン
"""
_UNITS = frozenset(
    [prefix + unit for unit, prefixes in _PREFIXED.items() for prefix in ["", *prefixes.split()]]
    + _OTHERS.split()
)
# Units that are also likely names of unknowns: Mg is magnesium, and dm may be a change of mass.
_ALSO_NAMES = frozenset(
    ["Mg", "Tg", "Sm", "Da", "mA", "kA", "cl", "dl", "dm", "ms", "us", "ns", "pg", "cc", "ha", "hp", "ft"]
)
# Units made of single letters that are still unmistakable, such as t/h or m².
_SHORT_AND_SURE = re.compile(
    r"(?:[tgLl]|m[23²³]?)/(?:[hsdaLl]|m[23²³])|m(?:[²³]|\^[23])|[°º][CF]|1?/[hsd]|[hsd](?:\^-1|⁻¹)"
)
# A name with a number, such as m1 or t_10.
_NUMBERED = re.compile(r"[^\W\d]+(?:-?[0-9]|_?[0-9]{2,})")
_BETWEEN_UNITS = re.compile(r"[\s/*·⋅.()]+|\bper\b")
_POWER = re.compile(r"\^?[-−]?[123]$|⁻?[¹²³]$")


def is_unit(text: str) -> bool:
    """Whether this spells a unit, or a product or quotient of units.

    >>> is_unit("kg"), is_unit("mmol/gDW/h"), is_unit("m³ h⁻¹"), is_unit("feed")
    (True, True, True, False)
    """
    parts = [_POWER.sub("", part) for part in _BETWEEN_UNITS.split(text.removeprefix("1/")) if part]
    return bool(parts) and _UNITS.issuperset(parts)


def is_surely_unit(text: str) -> bool:
    """Whether this is a unit that nobody would choose as the name of an unknown. kg is, and m is not."""
    if _NUMBERED.fullmatch(text) or not is_unit(text):
        return False
    words = re.findall(r"[^\W\d¹²³]+", text)
    is_long = any(len(word) > 1 and word not in _ALSO_NAMES for word in words)
    is_symbol = not words  # such as € or °
    return is_long or is_symbol or _SHORT_AND_SURE.fullmatch(text) is not None


def spelling(unit: str) -> str:
    """The same text for ways of writing one unit.

    >>> spelling("m³ / h") == spelling("m^3/h") == spelling("m3/h")
    True
    """
    return re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", unit)).replace("−", "-")
