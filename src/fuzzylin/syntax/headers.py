"""What the header of a column says, in the words and languages that people use.

`understood` gives a header its *sense*, such as "low" for "Min (kg)" or "sd" for "Std. dev.", and its unit.
`rhs_form` finds among the headers of a table those that together give a right-hand side. To teach both a new
word, add it to `_SENSES`.
"""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.units import is_surely_unit, is_unit

# Words are written as `_key` leaves them: in lower case, with no accents, spaces or marks.
_SENSES = {
    "low": """low lo lower min minimum lowerbound lowerlimit lowest lb left unten untere untergrenze minimo
        inferior inferieur inferiore bas мин минимум нижняя 最小 最小值 下限""",
    "high": """high hi upper max maximum upperbound upperlimit highest ub right oben obere obergrenze maximo
        massimo superior superieur superiore haut макс максимум верхняя 最大 最大值 上限""",
    "core_low": "corelow coremin peaklow lowercore",
    "core_high": "corehigh coremax peakhigh uppercore",
    "peak": """peak mode modal mid middle center centre mostlikely likely best bestguess bestestimate typical
        median expected probable mostprobable wahrscheinlich mitte spitze modus moda pico pic мода пик""",
    "value": """value val measured measuredvalue measurement reading observed mean average avg estimate
        nominal result wert messwert mittelwert sollwert valeur mesure moyenne valor medida medido media
        valore misura waarde wartosc hodnota varde значение среднее измерение 值 数值 测量值 値 測定値""",
    "rhs": "rhs righthandside rightside rechteseite secondmembre праваячасть",
    "b": "b",
    "tolerance": """tolerance tol ± plusminus pm error err abserror absoluteerror uncertainty unc margin
        marginoferror spread accuracy halfwidth toleranz fehler unsicherheit messunsicherheit abweichung
        incertitude erreur tolerancia incertidumbre incerteza erro tolleranza errore incertezza tolerantie
        tolerancja допуск погрешность 误差 公差 誤差""",
    "sd": """sd std stdev stddev standarddeviation sigma σ se sem stderr stderror standarderror
        standarduncertainty standardabweichung stabw ecarttype desviacionestandar desviaciontipica
        desviopadrao deviazionestandard ско 标准差 標準偏差""",
    "name": "name",
    "label": """id no nr num number # № n° nº index idx level0 row rowid line serial sno srno slno
        lfdnr pos item label equation eq eqn constraint tag key code identifier names title sample run
        trial obs observation exp expt lot station specimen patient nro sıra cislo 번호
        test case point replicate rep experiment batch subject meter sensor instrument date timestamp
        datetime nummer bezeichnung gleichung probe versuch messung messstelle datum nom numero echantillon
        essai nombre ecuacion muestra fecha nome equacao amostra equazione campione naam nazwa lp номер №пп
        имя название уравнение дата 序号 编号 名称 日期 番号 名前""",
    "time": "time day week month year hour zeit tag jahr temps jour annee tiempo dia ano время день год",
    "note": """note notes comment comments remark remarks unit units uom source sources reference references
        ref description desc info status operator method location type category author checked flag quality
        notiz notizen bemerkung bemerkungen anmerkung kommentar einheit quelle beschreibung remarque
        remarques commentaire commentaires unite nota notas comentario comentarios observaciones unidad
        unidades fuente descripcion unidade fonte unita opmerking eenheid uwagi jednostka примечание
        примечания комментарий единица едизм источник 备注 单位 来源 備考 単位""",
}
# The labels that can hardly be the name of an unknown
_SURE_LABELS = """id no nr num # № n° nº index idx level0 row rowid serial sno srno slno lfdnr label
    equation eq eqn constraint identifier name nummer numero gleichung ecuacion номер №пп 序号 编号 番号"""
_SENSE_OF = {word: sense for sense, words in reversed(_SENSES.items()) for word in words.split()}
_PARTS = ("low", "core_low", "peak", "core_high", "high", "value", "rhs", "tolerance", "sd")
_LONG_WORDS = [word for word, sense in _SENSE_OF.items() if sense in _PARTS and len(word) > 3]
# A name and its unit: "flow (t/h)" or "error in %" in groups 1 to 3, and "flow, t/h" in groups 4 and 5.
_UNIT = re.compile(
    r"(.+?)\s*(?:[(\[]\s*(?:in )?(.*?)\s*[)\]]|(?:\bin )?(%))|(.+?)(?:\s*[/,]\s*|\s+in\s+|[\s_]+)(\S.*)",
    re.DOTALL,
)
# Such as "b_low" or "max value".
_OF_RHS = re.compile(r"(?:b|rhs|value)[\s_.-]+(.+)|(.+?)[\s_.-]+(?:value|b|rhs)", re.IGNORECASE)
# Such as "% error", "error pct" or "rel. error".
_RELATIVE = re.compile(
    r"(?:%|percent|pct)[\s_]*(.+)|(.+?)[\s_]+(?:percent|pct)|(rel(?:ative)?[\s_.]*)(.+)", re.I
)
# Such as "sample no." or "RunID".
_COUNTER = re.compile(r".+[\s_.-](?i:id|no\.?|nr\.?|number|#|name)|.*[a-z]I[Dd]|Unnamed: \d+")
_VARIATION = re.compile(
    r"cv|rsd|co(?:efficient|eff|ef)?ofvariation|variationcoefficient|variationskoeffizient"
    r"|co?efficientdevariation|coeficientedevariac(?:ion|ao)|变异系数|変動係数"
)
_LONGEST = 80  # characters; a longer header is a name or a sentence

# The right-hand sides in the manual's own words, and then all of them, the fullest first.
_STANDARD = (
    ("low", "peak", "high"),
    ("low", "core_low", "core_high", "high"),
    ("value", "tolerance"),
    ("rhs",),
)
_CENTRES = ("value", "peak", "rhs", "b")
_FORMS = (
    ("low", "core_low", "core_high", "high"),
    *(("low", centre, "high") for centre in _CENTRES[:2]),
    *((centre, spread) for centre in _CENTRES for spread in ("tolerance", "sd")),
    ("low", "high"),
    ("rhs",),
    ("value",),
    ("b",),
)

SPREADS = ("tolerance", "sd")
RHS_SENSES = frozenset(_PARTS)


class Header(NamedTuple):
    """The `sense` of a header is a key of `_SENSES`, or "" for any other name."""

    sense: str
    unit: str = ""


class Form(NamedTuple):
    """The columns that together give a right-hand side, in the order of their `senses`.

    It `is_standard` if it is in the manual's own words, so that no other column can be a part of it.
    """

    senses: tuple[str, ...]
    columns: tuple[int, ...]
    is_standard: bool


def _key(text: str) -> str:
    """A header in lower case, with no accents, spaces or punctuation."""
    text = unicodedata.normalize("NFD", plain(text).casefold().replace("+/-", "±").replace("+-", "±"))
    return unicodedata.normalize("NFC", re.sub(r"[\s_./'\-\u0300-\u036f]", "", text).rstrip(":*"))


@lru_cache(maxsize=1024)
def understood(header: str) -> Header:
    """The sense of a header, and the unit that it carries.

    >>> understood("Std. dev. [kg]"), understood("feed")
    (Header(sense='sd', unit='kg'), Header(sense='', unit=''))
    """
    text = plain(header).strip()
    if len(text) > _LONGEST:
        return Header("")
    key = _key(text)
    if key in _SENSE_OF:
        return Header(_SENSE_OF[key])
    if _VARIATION.fullmatch(key):
        return Header("sd", "%")
    if (found := _UNIT.fullmatch(text)) and (found[1] or is_unit(found[5].replace("_", " "))):
        stem = understood(found[1] or found[4])
        if stem.sense:
            return Header(stem.sense, found[2] or found[3] or found[5] or "")
    if found := _RELATIVE.fullmatch(text):
        sense = understood(found[1] or found[2] or found[4]).sense
        if sense in SPREADS:
            return Header(sense, "relative" if found[3] else "%")
    if (found := _OF_RHS.fullmatch(text)) and (part := understood(found[1] or found[2])).sense in RHS_SENSES:
        return part
    if key[:1] == "±" and understood(key[1:]).sense in SPREADS:
        return understood(key[1:])
    return Header("label" if _COUNTER.fullmatch(text) else "")


def unit_in(header: str) -> str:
    """The unit that any header carries, or "".

    >>> unit_in("dose [mg]"), unit_in("FT-101 t/h"), unit_in("error %"), unit_in("pump A")
    ('mg', 't/h', '%', '')
    """
    found = _UNIT.fullmatch(plain(header).strip()[:_LONGEST])
    own = ""
    if found:
        last_word = found[5] or ""  # with no brackets around it, it must be unmistakable
        own = found[2] or found[3] or (last_word if is_surely_unit(last_word) else "")
    return understood(header).unit or own


def is_variation(header: str) -> bool:
    """Whether a header names a coefficient of variation: a standard deviation over its value.

    >>> is_variation("CV"), is_variation("Cu RSD (%)"), is_variation("sd")
    (True, True, False)
    """
    name = re.sub(r"[(\[].*|%", " ", plain(header))
    return any(_VARIATION.fullmatch(_key(part)) for part in (name, *re.split(r"[\s_]+", name)))


def is_surely_label(header: str) -> bool:
    """Whether a header, such as "id", can hardly name an unknown. "sample" can, and NO is nitric oxide."""
    return header != "NO" and (_key(header) in _SURE_LABELS.split() or _COUNTER.fullmatch(header) is not None)


def misspelt_part(header: str) -> str | None:
    """The word, such as "tolerance", that a header which is not understood nearly spells or contains."""
    near = difflib.get_close_matches(_key(header[:_LONGEST]), _LONG_WORDS, n=1, cutoff=0.75)
    held = (word for word in re.split(r"[\W\d_]+", header) if understood(word).sense in SPREADS)
    return near[0] if near else next(held, None)


def standard_forms(headers: Sequence[str]) -> list[Form]:
    """Every right-hand side that is spelled in the manual's own words, with no unit."""
    places: dict[str, int] = {}
    for column, header in enumerate(headers):
        key = "_".join(plain(header).casefold().replace("-", " ").split())
        places.setdefault({"corelow": "core_low", "corehigh": "core_high"}.get(key, key), column)
    whole = (form for form in _STANDARD if all(sense in places for sense in form))
    return [Form(form, tuple(places[sense] for sense in form), True) for form in whole]


def rhs_form(headers: Sequence[str]) -> Form | None:
    """The right-hand side among these headers. The manual's words come first, and then the fullest form.

    If two columns have one sense, the one headed by the manual's word is taken, and otherwise the last.
    """
    standard = standard_forms(headers)
    if standard and standard[0].senses != ("rhs",):
        return standard[0]
    senses = [understood(header).sense for header in headers]
    if standard:
        return _with_spread_after(standard[0], headers, senses)
    places = {sense: column for column, sense in enumerate(senses)}
    for column, sense in enumerate(senses):
        if sense and _key(headers[column]).startswith(_key(sense)):
            places[sense] = column
    whole = (form for form in _FORMS if all(sense in places for sense in form))
    return next((Form(form, tuple(places[sense] for sense in form), False) for form in whole), None)


def _with_spread_after(form: Form, headers: Sequence[str], senses: Sequence[str]) -> Form:
    """The column rhs, together with a spread if that is the only column of numbers after it.

    Anywhere else a header such as "tol" may name an unknown, say toluene, and not a tolerance.
    """
    (rhs,) = form.columns
    later = [
        at
        for at in range(rhs + 1, len(headers))
        if headers[at] and senses[at] not in ("note", "label", "name")
    ]
    if len(later) == 1 and senses[later[0]] in SPREADS:
        return Form(("rhs", senses[later[0]]), (rhs, later[0]), True)
    return form
