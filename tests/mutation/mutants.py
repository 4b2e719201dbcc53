"""Small changes to a module's arithmetic, comparisons and logic."""

import ast
from typing import NamedTuple

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitOr,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
RIVALS = [("min", "max"), ("any", "all"), ("floor", "ceil"), ("bisect_left", "bisect_right")]
NAMES = {a: b for pair in RIVALS for a, b in (pair, pair[::-1])}


class Mutant(NamedTuple):
    """In the module's source, `old` at this position becomes `new`."""

    module: str
    lines: tuple[int, int]
    columns: tuple[int, int]
    old: str
    new: str

    def __str__(self):
        return f"{self.module}:{self.lines[0]}:{self.columns[0]}: {self.old} -> {self.new}"

    def applied_to(self, source):
        lines = source.encode().splitlines(keepends=True)
        (first, last), (start, end) = self.lines, self.columns
        before = b"".join(lines[: first - 1]) + lines[first - 1][:start]
        return (
            before + self.new.encode() + lines[last - 1][end:] + b"".join(lines[last:])
        ).decode()


def mutants(module, source):
    """Every change inside a function, except within annotations, messages and raise statements."""
    functions = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)]
    nodes = dict.fromkeys(node for f in functions for line in f.body for node in _walk(line))
    for node in nodes:
        for changed in _changes(node):
            new = ast.unparse(changed)
            lines, columns = (node.lineno, node.end_lineno), (node.col_offset, node.end_col_offset)
            new = new if isinstance(node, ast.stmt) else f"({new})"
            yield Mutant(module, lines, columns, ast.unparse(node), new)


def _walk(node):
    if not isinstance(node, ast.Raise | ast.JoinedStr | ast.pattern):
        yield node
        for field, value in ast.iter_fields(node):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and field not in ("annotation", "returns"):
                    yield from _walk(child)


def _changes(node):
    def with_(**fields):
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in SWAPS:
            yield with_(op=SWAPS[type(op)]())
            if isinstance(node, ast.BinOp):
                yield node.left
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                if type(op) in SWAPS:
                    yield with_(ops=[*ops[:i], SWAPS[type(op)](), *ops[i + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=int(value)):
            yield ast.Constant(not value if isinstance(value, bool) else value + 1)
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield ast.Name(NAMES[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in NAMES:
            yield with_(attr=NAMES[name])
