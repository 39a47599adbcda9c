"""Reads the public C headers, and the table of how their functions appear in Fortran."""

import re
from dataclasses import dataclass
from pathlib import Path

TABLE = "tools/bindings/functions.txt"
HEADERS = {"solver": "ritzpack.h", "sparse": "ritzpack_sparse.h", "mpi": "ritzpack_mpi.h"}
NOTES = ("by-hand", "optional", "both-kinds", "default-integer")


class Refusal(Exception):
    """The headers or the table hold something that cannot be translated."""


@dataclass
class Variable:
    """An argument, a result, or a member of a structure."""

    type: str  # without const and spaces, as in "double*"
    name: str
    const: bool
    length: str  # of a member that is an array
    handle: str  # "solver" for a ritz_solver *, and so on; empty for other types

    @property
    def writable(self) -> bool:
        return self.type.endswith("*") and not self.const

    @property
    def is_index(self) -> bool:
        """Such an argument counts from 0 in C, and from 1 in Fortran."""
        return self.type == "int64_t" and self.name in ("i", "j")


@dataclass
class Row:
    entry: str  # the second column
    notes: dict[str, list[str]]  # each with the names after its =


@dataclass
class Function:
    name: str
    result: Variable
    arguments: list[Variable]
    row: Row

    @property
    def stem(self) -> str:
        """The name without the prefixes of its library and its handle."""
        return re.sub(r"^ritz_(mpi_)?(matrix_|pencil_)?", "", self.name)

    @property
    def returns_status(self) -> bool:
        """The int of a function that changes nothing is a property, not a status."""
        return self.result.type == "int" and any(a.writable for a in self.arguments)


@dataclass
class Header:
    handles: list[str]
    enumerations: dict[str, list[tuple[str, str]]]
    structures: dict[str, list[Variable]]
    functions: list[Function]  # in the order of the table


def read_table(root: Path) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for number, line in enumerate((root / TABLE).read_text().splitlines(), 1):
        words = line.partition("#")[0].split()
        if not words:
            continue
        place = f"{TABLE}:{number}: {words[0]}"
        if words[0] in rows:
            raise Refusal(f"{place} has a row already")
        if len(words) < 2 or not re.fullmatch(r"RZ[A-Z]{4}|\(RZ[A-Z]{4}\)|-", words[1]):
            raise Refusal(f"{place} needs RZ and four capitals, the same in brackets, or -")
        notes = {key: names for key, *names in (re.split("[=,]", word) for word in words[2:])}
        for unknown in notes.keys() - NOTES:
            raise Refusal(f"{place} has the note '{unknown}'; the notes are {', '.join(NOTES)}")
        rows[words[0]] = Row(words[1], notes)
    return rows


def read_variable(text: str, handles: list[str]) -> Variable:
    text = text.replace("*const *", "**")  # an array of handles
    match = re.fullmatch(r" ?(const )?(\w+)\b ?(\**)(\w+)(?:\[(\d+)\])? ?", text)
    if not match:
        raise Refusal(f"'{text.strip()}' is not of the form '[const] type [*]name'")
    const, base, stars, name, length = match.groups("")
    handle = base.removeprefix("ritz_") if base in handles and stars == "*" else ""
    return Variable(base + stars, name, bool(const), length, handle)


def read_constant(text: str) -> tuple[str, str]:
    match = re.fullmatch(r" ?(\w+) = (-?\d+) ?", text)
    if not match:
        raise Refusal(f"'{text.strip()}' is not of the form 'NAME = decimal number'")
    return match[1], match[2]


def read_function(text: str, handles: list[str], rows: dict[str, Row]) -> Function:
    start, _, rest = text.partition("(")
    result = read_variable(start, handles)
    if result.name not in rows:
        raise Refusal(f"{result.name} has no row in {TABLE}; add '{result.name} RZNAME' with a "
                      f"name for Fortran 77, or '{result.name} -' to leave it out of that")
    listed = [] if rest == "void)" else rest.removesuffix(")").split(",")
    function = Function(result.name, result, [read_variable(one, handles) for one in listed],
                        rows[result.name])
    noted = {name for names in function.row.notes.values() for name in names}
    for name in noted - {argument.name for argument in function.arguments}:
        raise Refusal(f"{TABLE}: {function.name} has no argument '{name}'")
    return function


def read_headers(root: Path) -> dict[str, Header]:
    rows = read_table(root)
    headers = {}
    handles: list[str] = []
    for part, file in HEADERS.items():
        text = (root / "include" / file).read_text()
        text = " ".join(re.sub(r"(?m)/\*[\s\S]*?\*/|^#.*", " ", text).split())
        own_handles = re.findall(r"typedef struct (\w+) \1;", text)
        handles += own_handles
        enumerations = {name: [read_constant(one) for one in body.strip(" ,").split(",")]
                        for name, body in re.findall(r"enum (\w+) \{(.*?)\}", text)}
        structures = {name: [read_variable(one, handles) for one in body.split(";")[:-1]]
                      for name, body in re.findall(r"struct (\w+) \{(.*?)\}", text)}
        functions = [read_function(one, handles, rows)
                     for one in re.findall(r"RITZ_API (.*?);", text)]
        functions.sort(key=lambda function: list(rows).index(function.name))
        headers[part] = Header(own_handles, enumerations, structures, functions)
    for name in rows.keys() - {f.name for header in headers.values() for f in header.functions}:
        raise Refusal(f"{TABLE}: no header declares {name}; remove its row")
    return headers
