"""Small faults in the functions of a file, and probes that show which statements run.

Both are put into a running process by replacing the code of its functions, so no file changes.
"""

import ast
import builtins
import gc
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

OPERATORS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.Div: ast.Mult, ast.FloorDiv: ast.Mult},
    **{ast.Pow: ast.Mult, ast.Mod: ast.FloorDiv, ast.And: ast.Or, ast.Or: ast.And},
}
COMPARISONS = {
    **{ast.Lt: (ast.LtE, ast.Gt), ast.LtE: (ast.Lt, ast.GtE), ast.Gt: (ast.GtE, ast.Lt)},
    **{ast.GtE: (ast.Gt, ast.LtE), ast.Eq: (ast.NotEq,), ast.NotEq: (ast.Eq,)},
    **{ast.In: (ast.NotIn,), ast.NotIn: (ast.In,)},
}
NAMES = {
    "min": "max",
    "max": "min",
    "any": "all",
    "all": "any",
    "reversed": "list",
    "ZERO": "ONE",
    "ONE": "ZERO",
}
ATTRIBUTES = {"nrows": "ncols", "ncols": "nrows", "ninputs": "noutputs", "noutputs": "ninputs"}


class Fault(NamedTuple):
    """Change number `index` of a file, in the statement that begins on `line`."""

    path: str
    index: int
    line: int
    change: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.change}"


def _variants(node: ast.AST) -> Iterator[ast.AST]:
    """What a slip of the pen could make of this node."""

    def but(**fields):
        return type(node)(**(dict(ast.iter_fields(node)) | fields))

    match node:
        case ast.BinOp(op=ast.MatMult()):
            yield but(left=node.right, right=node.left)
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in OPERATORS:
            yield but(op=OPERATORS[type(node.op)]())
        case ast.Compare(ops=[first, *others]):
            yield from (but(ops=[other(), *others]) for other in COMPARISONS.get(type(first), ()))
        case ast.UnaryOp(op=ast.USub() | ast.Not()):
            yield node.operand
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int()):
            yield ast.Constant(node.value + 1)
        case ast.Attribute(attr="T", ctx=ast.Load()):
            yield node.value
        case ast.Attribute(ctx=ast.Load()) if node.attr in ATTRIBUTES:
            yield but(attr=ATTRIBUTES[node.attr])
        case ast.Name() if node.id in NAMES:
            yield but(id=NAMES[node.id])
        case ast.IfExp():
            yield but(body=node.orelse, orelse=node.body)


def _statements(tree: ast.Module) -> list[ast.stmt]:
    """Those in the bodies of functions, without docstrings."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    inside = (
        node for f in functions for top in f.body[bool(ast.get_docstring(f)) :] for node in ast.walk(top)
    )
    return list(dict.fromkeys(node for node in inside if isinstance(node, ast.stmt)))


def _parts(node: ast.AST) -> Iterator[ast.AST]:
    """The node and the expressions that are its own. Messages are left out."""
    if not isinstance(node, ast.Raise | ast.Assert | ast.JoinedStr | ast.FunctionDef):
        yield node
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.stmt):
                yield from _parts(child)


def _changes(tree: ast.Module) -> list[tuple[int, ast.AST, ast.AST]]:
    return [(s.lineno, old, new) for s in _statements(tree) for old in _parts(s) for new in _variants(old)]


def faults_in(path: str) -> list[Fault]:
    def text(node):
        return ast.unparse(node)[:70]

    return [
        Fault(path, index, line, f"{text(old)}  ->  {text(new)}  (at {old.lineno}:{old.col_offset})")
        for index, (line, old, new) in enumerate(_changes(_parsed(path)))
    ]


def _parsed(path: str) -> ast.Module:
    return ast.parse(Path(path).read_text())


@cache
def live_objects() -> tuple[list[FunctionType], list]:
    """The functions of exactctrl in this process, and its caches. Ask only once all of it is imported."""
    objects, cached = gc.get_objects(), type(live_objects)
    ours = [
        x for x in objects if type(x) in (FunctionType, cached) and str(x.__module__).startswith("exactctrl")
    ]
    return [x for x in ours if type(x) is FunctionType], [x for x in ours if type(x) is cached]


def clear_caches() -> None:
    for function in live_objects()[1]:
        if function.__name__ != "registered":
            function.cache_clear()


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _install(path: str, replacements: dict[ast.AST, ast.AST | list[ast.AST]], tree: ast.Module) -> None:
    """Give the file's functions the code of its tree after these replacements."""

    class Replacing(ast.NodeTransformer):
        def visit(self, node):
            self.generic_visit(node)
            return replacements.get(node, node)

    def key(code):
        return code.co_filename, code.co_qualname, code.co_firstlineno

    tree = ast.fix_missing_locations(Replacing().visit(tree))
    compiled = compile(tree, str(Path(path).resolve()), "exec", dont_inherit=True)
    codes = {key(code): code for code in _code_objects(compiled) if "<" not in code.co_qualname}
    for function in live_objects()[0]:
        function.__code__ = codes.get(key(function.__code__), function.__code__)


def plant(fault: Fault | None) -> None:
    """Put the fault, if any, into this process."""
    if fault:
        tree = _parsed(fault.path)
        _, old, new = _changes(tree)[fault.index]
        _install(fault.path, {old: new}, tree)
    clear_caches()


def remove(fault: Fault) -> None:
    """Take the fault out of this process again."""
    _install(fault.path, {}, _parsed(fault.path))
    clear_caches()


def probe(paths: list[str]) -> set[str]:
    """From now on, each statement of these files adds its `path:line` to the set that is returned."""
    builtins.statement_ran = (ran := set()).add
    for path in paths:
        tree = _parsed(path)
        calls = {s: ast.parse(f"statement_ran('{path}:{s.lineno}')").body[0] for s in _statements(tree)}
        _install(path, {statement: [call, statement] for statement, call in calls.items()}, tree)
    return ran
