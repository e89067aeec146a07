r"""LaTeX tables, rewritten character for character as plain rows: ``&`` becomes ``;`` and ``\\`` a line end."""

import re

from hadqubo.matrix.reading.spans import Span, whole

_NAME = r"\{(?:\w*(?:[aA]rray|[tT]abular[xy]?|[mM]atrix)|longtable|tblr)\*?\}"
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_COLUMNS = r"(?:\s*+(?:\[[^]\n]{0,40}+\]|(?=\{[^{}]*?[a-zA-Z*@])(?!\{\\(?!\w+width))" + _GROUP + "))*+"
_OPENING = re.compile(rf"\\begin\s*+{_NAME}{_COLUMNS}|\\(?:p|border)?matrix\s*+(?=\{{)")
_CLOSING = re.compile(rf"\\end\s*+{_NAME}[\s.,;]*+")
_LAYOUT = re.compile(
    rf"""(?P<row_end> \\\\ \*? (?:\[[^]\n]{{0,40}}+\])? | \\(?:cr|tabularnewline)\b )
       | (?P<minus> \\(?:bar|overline|underline) \s*+ (?:\{{\s*+1\s*+\}}|1) | \\(?:textminus|textendash)\b )
       | (?P<dots> \\[cdlv]?dots\w*+ )
       | %[^\n]*+
       | \\(?:[hv]?phantom|[hv]space\*?|cline|hhline|noalign|cmidrule(?:\(\w*+\))?|(?:text|cell|row)?color
             |caption|label) \s*+ (?:\[[^]\n]{{0,40}}+\])? (?:{_GROUP}|[-+])
       | \\(?:rule|multicolumn(?=\{{1\}})) (?:\[[^]\n]{{0,40}}+\])? {_GROUP} {_GROUP}
       | \\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace) (?:\[[^]\n]{{0,40}}+\])?
       | \\(?:q?quad|hfill?|[a-z]*space|[a-z]*style|(?:math|text)[a-z]*|bf|rm|tt|bm|boldsymbol|[mh]box|[lr]lap
             |small|tiny|ensuremath|phm)(?![A-Za-z])
       | \\[,;:!() ] | [~${{}}]
    """,
    re.VERBOSE,
)
_PLAIN = {"row_end": "\0", "minus": "-1", "dots": "..."}


def is_latex(text: str) -> bool:
    """Whether the text has a matrix environment, or rows as they stand within one."""
    return "\\" in text and bool(
        _OPENING.search(text) or ("&" in text and re.search(r"[-+01][ }$]*+\\\\", text))
    )


def latex_as_rows(text: str) -> Span:
    """The text with each table in it as plain rows between comment lines."""
    bare = re.sub(r"(?m)^[ \t]*+%.*", lambda comment: "%".ljust(len(comment[0])), text)
    pieces = []
    end = 0
    while opening := _OPENING.search(bare, end):
        is_plain_tex = not opening[0].startswith("\\begin")
        start = opening.end()
        closing = re.compile(_GROUP).match(bare, start) if is_plain_tex else _CLOSING.search(bare, start)
        if not closing:
            raise whole(text).error(
                "this table never ends; the file may have been cut short", opening.start()
            )
        stop = closing.end() if is_plain_tex else closing.start()
        if inner := _OPENING.search(bare, start, stop):
            raise whole(text).error("a table within a table is not read; write it out as one", inner.start())
        pieces += [
            bare[end : opening.start()],
            "\n#".ljust(len(opening[0]) - 1),
            "\n",
            _rows(bare[start:stop]),
        ]
        pieces += [] if is_plain_tex else ["\n#".ljust(len(closing[0]) - 1), "\n"]
        end = closing.end()
    rewritten = whole("".join([*pieces, bare[end:]]) if pieces else _rows(bare), original=text)
    if stray := _CLOSING.search(rewritten.source):
        raise rewritten.error("the table that ends here has no beginning", stray.start())
    return rewritten


def _rows(body: str) -> str:
    body = _LAYOUT.sub(lambda match: _PLAIN.get(match.lastgroup or "", "").ljust(len(match[0])), body)
    body = re.sub(r"(?<!\s)\s*+&\s*+", lambda match: match[0].replace("\n", " ").replace("&", ";"), body)
    if ";" in body:
        body = re.sub(r"(?<![-+\w])--(?![-+])", " -", body)  # a dash for a minus sign
        body = re.sub(r"([-+])( ++)(?=\d)", r"\2\1", body).replace("&", ";")
    return re.sub(r"(?<!\s)\s*+\0[\s\0]*+", lambda match: "\n".ljust(len(match[0])), body).replace("\0", "\n")
