"""Finds the rows of numbers in a text file of modes (docs/formats.md, "Files of modes")."""

import csv
import re
from collections.abc import Callable

from kscap.errors import BadInput
from kscap.readers.cells import Table, cell, check_count, is_number
from kscap.readers.columns import Row, by_header, by_row_names, is_mode_name, names_columns
from kscap.readers.lists import LIST_START, json_table, list_table

_SPREADSHEET_ERROR = re.compile(r"#(?:N/[AV]\b|[A-Z/0]{3,8}[!?])")
_COMMENT = re.compile(r"""^["']?(?:[#%!]|//)|#|(?<=[\s,;])(?:!|//|%(?!\s*$))""")
_DAMAGED_NUMBER = re.compile(
    r"""[-+−]?(?:nan|inf|infinity|pi|π|e|n/?a|null|none|missing|indeterminate|true|false)$
      | (?:sqrt|exp|pi)[(\[*/]                             # a formula
      | (?:\w?|[^\s,;=:]+[\s,;]+)[-+−]?\d*\.\d             # a decimal after a letter or one word
      | a_?[(\[]?\d*[)\]]?\s*[\s=:,;]\s*[-+−]?[\d.]        # a_1 = 0.5""",
    re.IGNORECASE | re.VERBOSE,
)
_TWO_INTEGERS = re.compile(r"(?<![\w.^/])\d+,\d+(?![\d./])")
_COMMA_HEADER = re.compile(r'"?\w+"?(?:,"?\w+"?)+')
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+(?:[eEdD][-+−]?\d+)?", re.ASCII)
_UNITS = re.compile(r"\D*[,;\t]\D*")
_MAX_TITLES = 100
_PADDING = " \t,;\"'"

HeaderReader = Callable[[list[str], list[Row], int], Table | None]


def text_table(text: str, first: int, read_header: HeaderReader = by_header) -> Table:
    """The numbers of `text`, without its comments, titles, blank rows and other columns."""
    bare = re.sub(r"(?m)^[ \t]*(?:[#%!]|//).*", "", text)  # a line of JSON never starts so
    if re.match(r'\s*\{\s*"[^"]*"\s*:', bare):
        return json_table(bare)
    lines = _content(text)
    start = _first_row(lines)
    titles, lines = lines[:start], lines[start:]
    if not lines:
        seen = f"; {titles[-1][0]}, {titles[-1][1][:40]!r}, reads as a title" if titles else ""
        raise BadInput(f"the file has no modes{seen}")
    if LIST_START.match(lines[0][1]):
        _refuse_decimal_commas([(place, line) for place, line in lines if ", " in line.rstrip()])
        return list_table(lines)
    check_count(len(lines))
    if titles[1:] and _is_units(titles[-1][1], titles[-2][1]):
        titles.pop()
    title = _commented_header(text, lines[0]) or (titles[-1][1] if titles else "")
    if len(lines) > 1 and names_columns(_fields(title)) and _UNITS.fullmatch(lines[0][1][:999]):
        lines = lines[1:]
    rows = _rows(lines, title)
    header = _header(title, rows, quoted=title[:1] == lines[0][1][:1] == '"')
    # A column that is empty throughout is layout. In a single row it could be a missing mode.
    if header or len(rows) > 1:
        every = [header, *(row.fields for row in rows)]
        used = {column for fields in every for column, field in enumerate(fields) if field}
        header, *kept = ([f for i, f in enumerate(fields) if i in used] for fields in every)
        rows = [Row(row.place, fields) for row, fields in zip(rows, kept, strict=True)]
    table = read_header(header, rows, first) if header else None
    if table is None and all(row.fields and is_mode_name(row.fields[0]) for row in rows):
        table = by_row_names(rows, first)
    if table is not None:
        return table
    check_count(sum(len(row.fields) for row in rows))
    return Table([[cell(field, place) for field in fields] for place, fields in rows])


def _first_row(lines: list[tuple[str, str]]) -> int:
    """The line after the titles and the header. Below a header, a row may start with a word."""
    start = next((i for i, (_, line) in enumerate(lines) if not _is_title(line)), len(lines))
    for index in range(min(start + 1, len(lines) - 1, _MAX_TITLES)):
        names, below = _fields(lines[index][1]), _fields(lines[index + 1][1])
        fits = len(below) == len(names) and any(map(is_number, _with_points(below)))
        if (fits or (index == start and not is_number(names[-1]))) and names_columns(names):
            return index + 1 if fits or len(names) > 1 else start
    return start


def _is_units(line: str, above: str) -> bool:
    """Whether a line of words gives a unit for each column of the header above it."""
    units, names = _fields(line), _fields(above)
    fits = len(units) == len(names) and bool(_UNITS.fullmatch(line[:999]))
    return fits and names_columns(names) and not names_columns(units)


def _commented_header(text: str, row: tuple[str, str]) -> str:
    """The comment just above the first row, if it names the columns, as numpy's `header=` does."""
    number = int(row[0].removeprefix("line "))
    above = text.splitlines()[: number - 1]
    match = re.match(r"\s*[#%!]+ ?(.*)", above[-1]) if above else None
    names = _fields(match[1]) if match else []
    fits = len(names) == len(_fields(row[1])) > 1
    return match[1] if match and fits and names_columns(names) else ""


def _header(title: str, rows: list[Row], quoted: bool) -> list[str]:
    """A name for each column, or nothing if `title` does not fit them."""
    names, width = _fields(title), max(len(row.fields) for row in rows)
    certain = names_columns(names)
    counters = [list(map(str, range(start, start + len(rows)))) for start in (0, 1)]
    counted = [row.fields[0] for row in rows] in counters
    if (
        len(names) == width - 1
        and counted
        and (quoted or (certain and width > 2 and "," not in title))
    ):
        return ["", *names]  # R and pandas print no name above the names of the rows
    prose = len(names) > 1 and names == title.split() and not any(map(str.isdigit, title))
    if certain and len(names) < width and len(rows) == 1 and not prose and len(names) > 1:
        raise BadInput(
            f"{rows[0].place} has {width} values, but the header has {len(names)} names. Name "
            "every column, and use decimal points"
        )
    if prose and not certain and not quoted:
        return []
    return names if len(names) == width or (certain and len(names) > width and not prose) else []


def _content(text: str) -> list[tuple[str, str]]:
    """The place and the text of each line that is neither blank nor a comment."""
    lines = []
    for number, line in enumerate(_without_block_comments(text).splitlines(), 1):
        if comment := _COMMENT.search(line):
            if error := _SPREADSHEET_ERROR.match(line, comment.end() - 1):
                raise BadInput(
                    f"line {number}: {error[0]!r} is a spreadsheet's error, not a number"
                )
            line = line[: comment.start()]
        if line.strip() == '""':  # how CSV writers mark a missing value in a single column
            raise BadInput(f"line {number}: a value is missing. Write 0, or delete the line")
        if line.strip().strip(_PADDING):
            lines.append((f"line {number}", line))
    return lines


def _without_block_comments(text: str) -> str:
    """Blanks Mathematica's (* … *) and MATLAB's %{ … %}, and keeps the line numbers."""

    def blank(match: re.Match[str]) -> str:
        if not match[0].endswith(("*)", "%}")):
            line = text.count("\n", 0, match.start()) + 1
            raise BadInput(f"line {line}: a comment is never closed")
        return " " + "\n" * match[0].count("\n")

    return re.sub(r"(?s)(?<!\S)\(\*.*?(?:\*\)|\Z)|%\{\n.*?(?:%\}|\Z)", blank, text)


def _is_title(line: str) -> bool:
    """Whether a line above the first number is words, and not a number gone wrong."""
    words = line.strip().strip(_PADDING)[:200]
    if LIST_START.match(line) or _DAMAGED_NUMBER.match(words):
        return False
    return words[0].isalpha() or (any(map(str.isalpha, words)) and not any(map(str.isdigit, words)))


def _refuse_decimal_commas(lines: list[tuple[str, str]]) -> None:
    for place, line in lines:
        if match := _TWO_INTEGERS.search(line):
            raise BadInput(
                f"{place}: {match[0][:40]!r} could have a decimal comma or be two numbers. "
                "Use a decimal point, or put a space after a comma that separates"
            )


def _separator(line: str) -> str | None:
    """The one kind of separator that a line has; None for spaces."""
    line = line.rstrip().rstrip(" \t,;")
    bare = re.sub(r'"[^"]*"', '"', line)
    tabbed = "\t" in bare.strip() and not re.search(r",\s", bare)
    spaced = re.search(r"\d\s+[-+−]?\d", bare) and not re.search(r"\d[-:]\d\d\s+\d\d?:", bare)
    marks = (";", "\t" * tabbed, "," * (not spaced), "\t")
    return next((mark for mark in marks if mark and mark in bare), None)


def _fields(line: str) -> list[str]:
    """The fields of a line. Empty ones at its end are dropped."""
    separator, line = _separator(line), line.rstrip().rstrip(" \t,;")
    fields = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        spaced = line if separator else " ".join(fields)
        fields = next(csv.reader([spaced], delimiter=separator or " ", skipinitialspace=True))
    return [field.strip().strip("\"'").strip() for field in fields]


def _with_points(fields: list[str]) -> list[str]:
    return [one.replace(",", ".") if _DECIMAL_COMMA.fullmatch(one) else one for one in fields]


def _rows(lines: list[tuple[str, str]], title: str) -> list[Row]:
    """The fields of each line, with points for the commas that can only be decimal commas."""
    bare = [line.strip().strip(_PADDING) for _, line in lines]
    if len(lines) > 1 and all(_DECIMAL_COMMA.fullmatch(one) or _is_whole(one) for one in bare):
        heads = [one.partition(",")[0] for one in bare if "," in one]
        # As `k,value` pairs, these would have a negative k, or k = 0 twice.
        no_pairs = heads.count("0") > 1 or not all(map(str.isdigit, heads))
        if no_pairs and not _COMMA_HEADER.fullmatch(title):
            values = _with_points(bare)
            return [Row(place, [one]) for (place, _), one in zip(lines, values, strict=True)]
    rows = [Row(place, _fields(line)) for place, line in lines]
    pointed = any("." in field and is_number(field) for row in rows for field in row.fields)
    unsure = [
        (place, re.sub(r'"[^"]*"', "", line))
        for place, line in lines
        if _separator(line.strip(_PADDING[:-2])) not in (";", "\t")
    ]
    _refuse_decimal_commas([(place, line) for place, line in unsure if ", " in line.rstrip()])
    if pointed:
        return rows
    headed = _COMMA_HEADER.fullmatch(title.strip(",")) or names_columns(title.split(",", 99))
    if not (headed and "," in title):
        _refuse_decimal_commas(unsure)
    return [Row(place, _with_points(fields)) for place, fields in rows]


def _is_whole(text: str) -> bool:
    return re.fullmatch(r"[-+−]?\d+(?:[eE][-+−]?\d+)?", text) is not None
