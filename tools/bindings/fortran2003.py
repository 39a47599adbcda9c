"""Writes the bind(c) layer of the Fortran 2003 modules, and the wrappers that follow from it.

The hand-written modules include these pieces. They also hold the helpers that the wrappers call:
give, from_zero, copy_text, copy_option, flags_for, hand_over and map.
"""

import textwrap
from dataclasses import dataclass, field

from headers import TABLE, Function, Header, Refusal, Variable

WIDTH = 100
RAW_TYPES = {"int": "integer(c_int)", "int32_t": "integer(c_int32_t)",
             "int64_t": "integer(c_int64_t)", "double": "real(c_double)"}
STATUS = ("status", "integer, intent(out), optional :: status")


def indent(lines: list[str]) -> list[str]:
    return ["    " + line if line else "" for line in lines]


def continued(lines: list[str]) -> list[str]:
    """Breaks the long lines at spaces."""
    def pieces(line: str) -> list[str]:
        margin = " " * (len(line) - len(line.lstrip()) + 8)
        return textwrap.wrap(line, WIDTH - len(" &"), subsequent_indent=margin,
                             break_long_words=False, break_on_hyphens=False)

    return [line if len(line) <= WIDTH else " &\n".join(pieces(line)) for line in lines]


def c_name(name: str) -> str:
    return "c_" + name.removeprefix("ritz_")


# ---- The raw layer ----

def raw_type(variable: Variable) -> str:
    if variable.type.endswith("*"):
        return "type(c_ptr)"
    if variable.type.endswith("_routine"):
        return "type(c_funptr)"
    if variable.type not in RAW_TYPES:
        raise Refusal(f"{variable.name}: add its type {variable.type} to RAW_TYPES in {__file__}")
    return RAW_TYPES[variable.type]


def raw_argument(argument: Variable) -> str:
    if argument.type == "char*" and argument.const:
        return f"character(kind=c_char), intent(in) :: {argument.name}(*)"
    if argument.type == "int64_t*" and argument.writable:
        return f"integer(c_int64_t), intent(out) :: {argument.name}"
    return f"{raw_type(argument)}, value :: {argument.name}"


def raw_interface(function: Function) -> list[str]:
    kind = "subroutine" if function.result.type == "void" else "function"
    start = kind if kind == "subroutine" else f"{raw_type(function.result)} {kind}"
    names = ", ".join(argument.name for argument in function.arguments)
    return [f"{start} {c_name(function.name)}({names}) bind(c, name='{function.name}')",
            *indent(["import", *map(raw_argument, function.arguments)]), f"end {kind}"]


def raw_layer(header: Header) -> list[str]:
    lines = []
    for name in header.handles:
        lines += ["", f"type :: {name}",
                  f"    type(c_ptr) :: handle = c_null_ptr  ! the {name} * of C", "end type"]
    for name, members in header.structures.items():
        lines += ["", f"type, bind(c) :: {c_name(name)}"]
        lines += [f"    {raw_type(m)} :: {m.name}{m.length and f'({m.length})'}" for m in members]
        lines += ["end type"]
    interfaces = [line for function in header.functions for line in raw_interface(function)]
    return continued(indent([*lines, "", "interface", *indent(interfaces), "end interface"]))


# ---- The wrappers ----

@dataclass
class Procedure:
    suffix: str  # tells apart the procedures of one generic name; empty if there is only one
    dummies: list[tuple[str, str]] = field(default_factory=list)  # names and declarations
    locals: list[str] = field(default_factory=list)
    body: list[str] = field(default_factory=list)
    result: str = ""  # the type; empty for a subroutine

    def text(self, name: str) -> list[str]:
        head = f"{name}({', '.join(name for name, _ in self.dummies)})"
        declarations = [declaration for _, declaration in self.dummies]
        if not self.result:
            return ["", f"subroutine {head}", *indent(declarations + self.locals + self.body),
                    "end subroutine"]
        declarations.append(f"{self.result} :: outcome")
        return ["", f"function {head} result(outcome)",
                *indent(declarations + self.locals + self.body), "end function"]


def no_rule(function: Function, what: str) -> Refusal:
    return Refusal(f"{function.name}: the modules have no rule for {what}; add by-hand to its row "
                   f"in {TABLE}, and write its wrapper")


def has_entries(function: Function) -> bool:
    """Whether it takes arrays of the scalar type, and so needs a wrapper for each such type."""
    return any(argument.type == "void*" for argument in function.arguments)


def translate(function: Function, argument: Variable, bits: str) -> tuple[str, str, str]:
    """The Fortran argument's type and shape, and the C argument with {} for its name."""
    sized = has_entries(function) or argument.name in function.row.notes.get("both-kinds", [])
    integer = f"integer(c_int{bits}_t)" if sized else "integer"
    if argument.handle or argument.type == "ritz_request*":
        return f"type({argument.type[:-1]})", "", "{}%handle"
    if argument.is_index:
        return "integer", "", "from_zero({})"
    if argument.name == "layout" and has_entries(function):
        return "integer, optional", "", f"flags_for({{}}, c_int{bits}_t)"
    if argument.type == "void*" and argument.const:
        element = "ENTRY_TYPE" if argument.name == "values" else integer
        return f"{element}, target", "(*)", "c_loc({})"
    if argument.type == "double" and sized and bits == "32" and not has_entries(function):
        return "real(c_float)", "", "real({}, c_double)"
    if argument.type == "char*" and argument.const:
        return "character(*)", "", "trim({})//c_null_char"
    rules = {"int": ("integer", "", "int({}, c_int)"),
             "int64_t": (integer, "", "int({}, c_int64_t)"),
             "double": ("real(c_double)", "", "{}"),
             "double*": ("real(c_double), target", "(*)", "c_loc({})")}
    if argument.type not in rules:
        raise no_rule(function, f"its argument {argument.name}")
    return rules[argument.type]


def take(procedure: Procedure, function: Function, argument: Variable) -> str:
    """Adds the argument to the procedure, and gives what is passed to C."""
    if argument.name == "scalar" and has_entries(function):
        return "int(SCALAR_CODE, c_int)"
    name = "failure" if argument.name == "status" else argument.name  # that name is taken
    type_, shape, value = translate(function, argument, procedure.suffix)
    value = value.format(name)
    changes = function.stem == "destroy" or (argument.writable and not argument.handle)
    attributes = f"{type_}, intent({'inout' if changes else 'in'})"
    if argument.name in function.row.notes.get("optional", []):
        if not argument.type.endswith("*"):
            raise no_rule(function, f"leaving out {name}, which is no pointer")
        local, absent = (("character(:), allocatable", "c_null_char") if argument.type == "char*"
                         else ("type(c_ptr)", "c_null_ptr"))
        attributes += ", optional"
        procedure.locals.append(f"{local} :: {name}_c")
        procedure.body += [f"{name}_c = {absent}", f"if (present({name})) {name}_c = {value}"]
        value = f"{name}_c"
    procedure.dummies.append((name, f"{attributes} :: {name}{shape}"))
    return value


def plain_wrapper(function: Function, bits: str) -> Procedure:
    """One Fortran argument for each C argument."""
    procedure = Procedure(bits)
    values = [take(procedure, function, argument) for argument in function.arguments]
    result = function.result
    rules = {"void": ("", "call {}"),
             "int": ("integer", "outcome = {}"),
             "int64_t": ("integer(c_int64_t)", "outcome = {}"),
             "double": ("real(c_double)", "outcome = {}"),
             "char*": ("character(:), allocatable", "call copy_text({}, outcome)"),
             "ritz_option*": ("type(ritz_option)", "call copy_option({}, outcome)")}
    if function.returns_status:
        procedure.dummies.append(STATUS)
        statement = "call give(status, {})"
    elif result.handle:
        procedure.result, statement = f"type({result.type[:-1]})", "outcome%handle = {}"
    elif "default-integer" in function.row.notes:
        procedure.result, statement = "integer", "outcome = int({})"
    elif result.type in rules:
        procedure.result, statement = rules[result.type]
    else:
        raise no_rule(function, f"a result of type {result.type}")
    procedure.body.append(statement.format(f"{c_name(function.name)}({', '.join(values)})"))
    if function.stem == "destroy":
        procedure.body.append(f"{values[0]} = c_null_ptr")
    return procedure


def block_wrapper(function: Function, rank: str) -> Procedure:
    """For (handle, columns, x, ldx) and perhaps (y, ldy): the arrays bring their own shape."""
    owner, raw = function.arguments[0], c_name(function.name)
    shape, extents = ("(:)", "[size({}), 1]") if rank == "vector" else ("(:, :)", "shape({})")
    dummies = [(owner.name, f"type(ritz_{owner.handle}), intent(in) :: {owner.name}"),
               ("x", f"ENTRY_TYPE, intent(in) :: x{shape}")]
    if function.arguments[-1].name == "ldx":
        columns = "1_c_int64_t" if rank == "vector" else "size(x, 2, c_int64_t)"
        call = (f"hand_over({raw}, '{function.name}', {owner.name}, size(x, 1, c_int64_t), "
                f"{columns}, x, status)")
    else:
        dummies.append(("y", f"ENTRY_TYPE, intent(inout) :: y{shape}"))
        call = (f"map({raw}, {owner.name}%handle, c_{owner.handle}_scalar({owner.name}%handle), "
                f"{extents.format('x')}, x, {extents.format('y')}, y, status)")
    return Procedure(rank, [*dummies, STATUS], body=[f"call {call}"])


def procedures(function: Function) -> list[Procedure]:
    names = [argument.name for argument in function.arguments]
    if not has_entries(function):
        kinds = ["32", "64"] if "both-kinds" in function.row.notes else [""]
        return [plain_wrapper(function, bits) for bits in kinds]
    if {"scalar", "values", "layout"} <= set(names):
        return [plain_wrapper(function, bits) for bits in ("32", "64")]
    block = ["columns", "x", "ldx"]
    if names == ["solver", *block] or (names[1:] == [*block, "y", "ldy"] and names[0] != "solver"):
        return [block_wrapper(function, rank) for rank in ("vector", "block")]
    raise no_rule(function, "such arrays")


def wrappers(header: Header, typed: bool) -> list[str]:
    """The end of a module's declarations, its `contains`, and the first of its procedures."""
    functions = [function for function in header.functions
                 if "by-hand" not in function.row.notes and has_entries(function) == typed]
    declarations = [f"public :: {function.name}" for function in functions]
    definitions = []
    stems = set()
    for function in functions:
        stem = function.name.removeprefix("ritz_") if function.stem in stems else function.stem
        stems.add(stem)
        named = {f"{stem}_{one.suffix}" if one.suffix else function.name: one
                 for one in procedures(function)}
        if len(named) > 1:
            declarations += ["", f"interface {function.name}",
                             f"    module procedure {', '.join(named)}", "end interface"]
        definitions += [line for name, one in named.items() for line in one.text(name)]
    return continued([*indent(declarations), "", "contains", *indent(definitions)])
