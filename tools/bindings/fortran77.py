"""Writes the constants of ritzpack.inc, and the C++ of the Fortran 77 entry points."""

from headers import TABLE, Function, Header, Refusal, Variable

HANDLE_LENGTH = 4  # kHandleLength in src/api/fortran77.hpp: two addresses, in INTEGERs

# For each C type: what a Fortran argument points to, and the C argument made from it.
ARGUMENTS = {
    "int": ("Integer", "*{}"),
    "int64_t": ("Integer", "*{}"),
    "double": ("double", "*{}"),
    "double*": ("double", "{}"),
    "void*": ("void", "{}"),
    "char*": ("char", "{}_c.get()"),
}
# The same for results, with the statement that hands one over.
RESULTS = {
    "int": ("Integer", "*{name} = {call};"),
    "int64_t": ("Integer", "*{name} = narrow({call});"),
    "double": ("double", "*{name} = {call};"),
    "char*": ("char", "assign({name}, {name}_length, {call});"),
}


def constants(headers: list[Header]) -> list[str]:
    def parameter(name: str, value: object) -> list[str]:
        return [f"      INTEGER {name}", f"      PARAMETER ({name} = {value})"]

    lines = ["!", "! The constants of the C headers, which explain them, for Fortran in",
             "! fixed or free form. The module ritzpack has them too.", "",
             "! Fortran 77 keeps a solver, a matrix or a pencil in an INTEGER array of",
             "! this length.", *parameter("RITZ_HANDLE", HANDLE_LENGTH)]
    for header in headers:
        for enumeration, members in header.enumerations.items():
            lines += ["", f"! enum {enumeration}"]
            lines += [line for name, value in members for line in parameter(name, value)]
    return lines


def rule(rules: dict[str, tuple[str, str]], function: Function, of: Variable) -> tuple[str, str]:
    if of.type not in rules or (of.type == "char*" and not of.const):
        raise Refusal(f"{function.name}: Fortran 77 has no rule for the type {of.type}; in "
                      f"{TABLE} put its name in brackets and write it by hand, or put -")
    return rules[of.type]


def translate(function: Function, argument: Variable) -> tuple[str, str]:
    """The type that the Fortran argument points to, and the C argument."""
    pointee, value = (("Integer", argument.handle + "_in({})") if argument.handle
                      else rule(ARGUMENTS, function, argument))
    if argument.is_index:
        value = "from_zero({})"
    elif argument.name == "layout":
        value = "flags_for({})"
    return pointee if argument.writable else f"const {pointee}", value.format(argument.name)


def entry_point(entry: str, functions: list[Function]) -> list[str]:
    """A new handle comes first, then the C arguments, each once, and then the other results."""
    made: dict[str, str] = {}
    given: dict[str, str] = {}
    results: dict[str, str] = {}
    body = []
    for function in functions:
        values = []
        for argument in function.arguments:
            given[argument.name], value = translate(function, argument)
            values.append(value)
        call = f"{function.name}({', '.join(values)})"
        copied = " && ".join(f"{a.name}_c" for a in function.arguments if a.type == "char*")
        guarded = f"{copied} ? {call} : nullptr" if copied else call
        result, owner = function.result, function.arguments[:1]
        fills_array = any(a.writable and not a.handle for a in function.arguments)

        if result.handle:
            name = f"new_{result.handle}"
            made[name] = "Integer"
            body.append(f"store({name}, {guarded});")
        elif result.type == "void" or (function.returns_status and not fills_array):
            # The handle keeps the status.
            body.append(f"if ({copied}) {call}; else {owner[0].handle}_lacks_memory"
                        f"({owner[0].name});" if copied else f"{call};")
            if function.stem == "destroy":
                body.append(f"store({owner[0].name}, nullptr);")
        elif copied and result.type != "char*":
            raise Refusal(f"{function.name}: its result cannot say that memory is out for its "
                          f"strings; in {TABLE} put ({entry}), and write it by hand")
        else:
            name = "info" if function.returns_status else f"out_{function.stem}"
            results[name], statement = rule(RESULTS, function, result)
            body.append(statement.format(name=name, call=guarded))

    parameters = [*made.items(), *given.items(), *results.items()]
    declared = [f"{pointee} *{name}" for name, pointee in parameters]
    declared += [f"Length {name}_length" for name, pointee in parameters if "char" in pointee]
    copies = [f"const auto {name}_c = c_string({name}, {name}_length);"
              for name, pointee in given.items() if "char" in pointee]
    return ["", f"RITZ_API void {entry.lower()}_({', '.join(declared)}) {{", *copies, *body, "}"]


def entry_points(header: Header, include: str) -> list[str]:
    groups: dict[str, list[Function]] = {}
    for function in header.functions:
        if function.row.entry.startswith("RZ"):
            groups.setdefault(function.row.entry, []).append(function)
    lines = [f'#include "{include}"', "", "using namespace ritzpack::fortran77;", "",
             'extern "C" {']
    return lines + [line for group in groups.items() for line in entry_point(*group)] + ["}"]
