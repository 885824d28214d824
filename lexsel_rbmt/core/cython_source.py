"""Puts the core's annotations into the form that Cython's pure-Python mode reads.

That mode wants C types, and a .pxd file for what one module uses of another. Both are made here,
so each type is stated once, in plain Python, and nothing needs Cython at run time.

    int, float, bool, the types of buffers.py   C numbers and memory views
    a class with no base outside the core       an extension type, with its annotated attributes
    a function with no closure and no *args     a C function, which Python can call if it is public
    `NAME: Final = number`                      that number, wherever the core uses it
"""

import ast
from collections.abc import Iterator, Mapping

_NUMBERS = {"int": "longlong", "float": "double", "bool": "bint", "Unsigned": "ulonglong"}
_WRITABLE = {"Ints": "longlong", "Floats": "double", "Cells": "int"}
_READ_ONLY = {
    "Uint8s": "uchar",
    "Int8s": "schar",
    "Uint16s": "ushort",
    "Uint32s": "uint",
    "Int32s": "int",
    "Int64s": "longlong",
    "Float32s": "float",
    "Float64s": "double",
}
# C's names for the types that Cython's Python spells as one word.
_IN_C = {
    "longlong": "long long",
    "ulonglong": "unsigned long long",
    "uchar": "unsigned char",
    "schar": "signed char",
    "ushort": "unsigned short",
    "uint": "unsigned int",
}
# Cython refuses their subclasses. So `tuple` and `str` are not here: callers may pass subclasses.
_EXACT = ("bytes", "bytearray", "list", "dict", "set")
_ONLY_IN_BODIES = {"Chars": "cython.p_const_char", "ExactStr": "str"}
_C_MATH = ("exp", "isnan", "log", "sqrt")
_CLOSURES = (ast.Lambda, ast.GeneratorExp, ast.FunctionDef, ast.Yield, ast.YieldFrom)


class CoreSource:
    """The source of the core's modules, by name, each after those that it imports."""

    def __init__(self, texts: Mapping[str, str]) -> None:
        self._texts = texts
        self._classes: set[str] = set()
        self._functions: dict[str, set[str]] = {}
        self._constants: dict[str, dict[str, ast.expr]] = {}
        for module, text in texts.items():
            body = ast.parse(text).body
            for node in body:
                if isinstance(node, ast.ClassDef) and {*map(_name, node.bases)} <= self._classes:
                    self._classes.add(node.name)
            self._functions[module] = {node.name for node in _c_functions(body)}
            known = self._constants.setdefault(module, {})
            for name, value in self._constants_in(body):
                known[name] = _Inliner(known).visit(value)

    def translated(self, module: str) -> tuple[str, str]:
        """The text of the module's .py file and of its .pxd file."""
        tree = _Inliner(self._constants[module]).visit(ast.parse(self._texts[module]))
        values = _used_as_values(tree)
        lines = ["cimport cython", "from libc.stdint cimport int64_t"]
        for node in tree.body:
            if isinstance(node, ast.ImportFrom):
                lines += self._cimports(node, values)
            elif isinstance(node, ast.ClassDef) and node.name in self._classes:
                lines += self._class(node, values)
        lines += [self._signature(node, values) for node in _c_functions(tree.body)]
        self._retype(tree)
        tree.body = [n for n in tree.body if not isinstance(n, ast.ImportFrom) or n.names]
        tree.body = _unannotated(tree.body)
        tree.body[0] = ast.parse("import cython").body[0]
        return _at_own_lines(tree), "".join(f"{line}\n" for line in lines)

    def _constants_in(self, body: list[ast.stmt]) -> Iterator[tuple[str, ast.expr]]:
        for node in body:
            if isinstance(node, ast.ImportFrom):
                known = self._constants.get(node.module or "", {})
                yield from ((a.name, known[a.name]) for a in node.names if a.name in known)
            elif isinstance(node, ast.AnnAssign) and _name(node.annotation) == "Final":
                assert node.value
                yield _name(node.target), node.value

    def _cimports(self, node: ast.ImportFrom, values: set[str]) -> list[str]:
        """Take from the import what can be had in C, and return the lines that do that."""
        origin = node.module or ""
        functions = set(_C_MATH) if origin == "math" else self._functions.get(origin, set())
        in_c = (functions - values) | (self._classes if origin in self._texts else set())
        taken = [alias.name for alias in node.names if alias.name in in_c]
        node.names = [alias for alias in node.names if alias.name not in in_c]
        origin = "libc.math" if origin == "math" else origin
        return [f"from {origin} cimport {name}" for name in taken]

    def _class(self, node: ast.ClassDef, values: set[str]) -> list[str]:
        lines = ["@cython.final"] if "final" in map(_name, node.decorator_list) else []
        lines.append(f"cdef class {node.name}{''.join(f'({_name(b)})' for b in node.bases)}:")
        members = [
            f"cdef {'' if name[0] == '_' else 'public '}{self._c_type(each.annotation)} {name}"
            for each in node.body
            if isinstance(each, ast.AnnAssign) and _name(each.annotation) != "ClassVar"
            for name in [_name(each.target)]
        ]
        members += [self._signature(method, values) for method in _c_functions(node.body)]
        node.decorator_list = []
        node.body = _unannotated(node.body)
        return lines + [f"    {member}" for member in members or ["pass"]]

    def _signature(self, node: ast.FunctionDef, values: set[str]) -> str:
        """The function's declaration, which takes the place of its annotations."""
        arguments, required = [], len(node.args.args) - len(node.args.defaults)
        for place, argument in enumerate(node.args.args):
            kind = "" if argument.arg == "self" else f"{self._c_type(argument.annotation)} "
            arguments.append(kind + argument.arg + ("" if place < required else "=*"))
            argument.annotation = None
        # For a `long long`, Cython would misspell the constant below.
        result = "int64_t" if _name(node.returns) == "int" else self._c_type(node.returns)
        # Cython would look for an exception after every -1, which is a common result here.
        ending = " except? -2" if result in ("int64_t", "double") else ""
        is_private = node.name[0] == "_" and node.name not in values
        kind = "cdef" if is_private else "cpdef"
        return f"{kind} {result} {node.name}({', '.join(arguments)}){ending}"

    def _retype(self, tree: ast.Module) -> None:
        """Give C types to the variables and arguments of functions, and to nothing else."""
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        for function in functions:
            function.returns = None
        for node in {node for function in functions for node in ast.walk(function)}:
            if isinstance(node, ast.AnnAssign | ast.arg) and node.annotation:
                node.annotation = ast.parse(self._python_type(node.annotation), mode="eval").body

    def _c_type(self, annotation: ast.expr | None) -> str:
        name = _name(annotation)
        if kind := (_NUMBERS | _WRITABLE | _READ_ONLY).get(name):
            const = "const " if name in _READ_ONLY else ""
            return const + _IN_C.get(kind, kind) + ("" if name in _NUMBERS else "[::1]")
        name = name.removesuffix(" | None")
        return name if name in _EXACT or name in self._classes else "object"

    def _python_type(self, annotation: ast.expr) -> str:
        name = _name(annotation)
        if name in _ONLY_IN_BODIES:
            return _ONLY_IN_BODIES[name]
        if name in _READ_ONLY:
            return f"cython.const[cython.{_READ_ONLY[name]}][::1]"
        if kind := (_NUMBERS | _WRITABLE).get(name):
            return f"cython.{kind}" + ("" if name in _NUMBERS else "[::1]")
        kind = self._c_type(annotation)
        return f"{kind} | None" if kind != "object" and name.endswith(" | None") else kind


class _Inliner(ast.NodeTransformer):
    def __init__(self, constants: Mapping[str, ast.expr]) -> None:
        self._constants = constants

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self._constants.get(node.id, node) if isinstance(node.ctx, ast.Load) else node


def _name(node: ast.expr | None) -> str:
    """A name or an annotation as text, without quotes or parameters: `list` for `list[int]`."""
    if isinstance(node, ast.BinOp):
        return f"{_name(node.left)} | {_name(node.right)}"
    if isinstance(node, ast.Subscript):
        return _name(node.value)
    return ast.unparse(node).strip("'") if node else ""


def _unannotated(body: list[ast.stmt]) -> list[ast.stmt]:
    plain: list[ast.stmt] = []
    for node in body:
        if not isinstance(node, ast.AnnAssign):
            plain.append(node)
        elif node.value:
            plain.append(ast.Assign([node.target], node.value, lineno=node.lineno))
    return plain


def _c_functions(body: list[ast.stmt]) -> Iterator[ast.FunctionDef]:
    for node in body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("__"):
            has_closure = any(isinstance(n, _CLOSURES) for s in node.body for n in ast.walk(s))
            is_variadic = node.args.vararg or node.args.kwarg or node.args.kwonlyargs
            if not (has_closure or is_variadic or node.decorator_list):
                yield node


def _used_as_values(tree: ast.Module) -> set[str]:
    """The names that are not just called. A function among them must be a Python object."""
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    others = [node for node in ast.walk(tree) if node not in called]
    return {getattr(node, "id", None) or getattr(node, "attr", "") for node in others}


def _at_own_lines(tree: ast.Module) -> str:
    """The tree as text with each statement on the line that it came from, for tracebacks."""
    text = ast.unparse(tree)
    old, new = (
        [n.lineno for n in ast.walk(t) if isinstance(n, ast.stmt)] for t in (tree, ast.parse(text))
    )
    wanted = dict(zip(new, old, strict=True))
    lines: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        lines += [""] * (wanted.get(number, 0) - 1 - len(lines)) + [line]
    return "\n".join(lines) + "\n"
