"""The LaTeX within one equation, respelled as equation text. `latex_blocks` deals with whole blocks."""

import re

_LETTERS = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi
    chi psi omega"""
_GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξπρστφχψω", strict=True))
_SIZES = [f"{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")]
_PLAIN_COMMANDS = (
    _GREEK
    | {name.title(): letter.upper() for name, letter in _GREEK.items()}
    | {"varepsilon": "ε", "varphi": "φ", "pm": "±", "cdot": "*", "times": "*", "div": "/", "infty": "inf"}
    | {"otimes": "*", "odot": "*", "oplus": "+", "ominus": "-"}
    | {"in": "∈", "%": "%", "_": "_", "!": "", "\\": ""}
    | {name: f" {name}" for name in ("sin", "cos", "tan", "exp", "log", "ln")}
    | dict.fromkeys(("le", "leq", "leqslant"), "<=")
    | dict.fromkeys(("ge", "geq", "geqslant"), ">=")
    | dict.fromkeys(("left", "right", *_SIZES, "quad", "qquad", "nonumber", "displaystyle", *",;: ()[]"), " ")
)
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_GROUP = r"\s*\{([^{}]*)\}"
_STYLE = r"\\(?:text|textrm|textit|mathrm|mathit|mathbf|boldsymbol|operatorname|tilde|widetilde)"
# Each pattern takes only an innermost pair of braces, so they are applied until nothing changes.
_COMMANDS_WITH_ARGUMENTS = (
    (re.compile(r"\\(?:begin|end|label|tag)\{[^{}]*\}"), ""),
    (re.compile(r"(?<=[0-9])\{,\}(?![0-9]{3}(?![0-9]))"), "."),  # a decimal comma, as in 1{,}5
    (re.compile(rf"{_STYLE}{_GROUP}"), r"\1"),
    (re.compile(rf"{_STYLE} +(?=[^\W\d])"), ""),  # \tilde x
    (re.compile(rf"\\[dt]?frac{_GROUP}{_GROUP}"), r"((\1)/(\2))"),
    (re.compile(r"\\[dt]?frac ?([0-9]) ?([0-9])"), r"(\1/\2)"),
    (re.compile(rf"\\sqrt{_GROUP}"), r" sqrt(\1)"),
    (re.compile(rf"\^{_GROUP}"), r"^(\1)"),
    # Braces that only group a name, as in 2{x_1}. Those after a letter or a brace may be an argument.
    (re.compile(r"((?:^|[-+=()0-9*/])\s*)\{\s*([^\W\d]\w*)\s*\}"), r"\1 \2"),
)
_SUBSCRIPT = re.compile(r"(?<=\w)_\{\s*(\w+(?:\s*,\s*\w+)*)\s*\}")  # x_{1}, and a_{1,2}
# 10^{+2}_{-1}, in either order
_TWO_SIDED = re.compile(r"(?<=[0-9])\s*(?:\^\{(\+[^{}]+)\}_\{(-[^{}]+)\}|_\{(-[^{}]+)\}\^\{(\+[^{}]+)\})")
_ALIGNMENT = re.compile(r"&\s*(?=[=<>])|(?<=[=<>])\s*&")
_MOST_NESTED = 10  # braces within braces; deeper ones stay, and the grammar refuses them


def without_latex(text: str) -> str:
    r"""`text` with LaTeX's commands and braces spelled as equation text. What is not known stays.

    >>> without_latex(r"\frac{1}{2} x_{1} \leq 3 \pm 1")
    '((1)/(2)) x_1 <= 3 ± 1'
    """
    if text.count("$") > 1:
        text = text.replace("$", " ")
    if "\\" not in text and "{" not in text and "&" not in text:
        return text
    text = _COMMAND.sub(lambda found: _PLAIN_COMMANDS.get(found[1], found[0]), text)
    text = _TWO_SIDED.sub(lambda found: f" {found[1] or found[4]}/{found[2] or found[3]}", text)
    for _ in range(_MOST_NESTED):
        before, text = text, _SUBSCRIPT.sub(lambda found: "_" + re.sub(r"\s*,\s*", "_", found[1]), text)
        for pattern, replacement in _COMMANDS_WITH_ARGUMENTS:
            text = pattern.sub(replacement, text)
        if text == before:
            break
    return _ALIGNMENT.sub(" ", text)
