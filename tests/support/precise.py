"""Values, derivatives and ranks at 2,000 bits, with Sage alone and none of the package."""

import operator

from sage.all import ComplexField, QQbar, prod

C = ComplexField(2000)
STEP = C(2) ** -400
#: What is smaller than this is taken for zero, and is far above the error of a derivative.
TINY = abs(C(2) ** -150)


def root(z, index=2):
    if abs(z) < TINY**4:
        return C(0)
    z = C(z.real()) if abs(z.imag()) < TINY**3 * abs(z) else z
    return z.sqrt() if index == 2 else (z.log() / index).exp()


def inverse(z):
    if abs(z) < TINY**4:
        raise ZeroDivisionError
    return 1 / z


def is_close(a, b):
    return abs(a - b) <= TINY * (1 + abs(a) + abs(b))


def number(value):
    return C(QQbar(value))


def compiled(expression):
    """Return a symbolic expression as a function of a point, a dictionary by name."""
    if expression.is_symbol():
        return operator.itemgetter(str(expression))
    if not expression.variables():
        constant = C(expression.n(C.prec()))
        return lambda point: constant
    operation, operands = expression.operator(), expression.operands()
    parts = [compiled(operand) for operand in operands]
    name = getattr(operation, "__name__", str(operation))
    if operation is operator.pow:
        top, bottom = operands[1].numerator(), int(operands[1].denominator())

        def power(point):
            base = parts[0](point) if bottom == 1 else root(parts[0](point), bottom)
            return (inverse(base) if top < 0 else base) ** abs(int(top))

        return power
    if name in ("add_vararg", "mul_vararg"):
        combine = sum if name == "add_vararg" else prod
        return lambda point: combine(part(point) for part in parts)
    return lambda point: C(getattr(parts[0](point), name)())


def derivative(function, name):
    def value(point):
        ahead, behind = ({**point, name: point[name] + step} for step in (STEP, -STEP))
        return (function(ahead) - function(behind)) / (2 * STEP)

    return value


def bracket(f, g, table):
    """The ``table`` has a function for each pair of names whose bracket is not zero."""

    def value(point):
        names = {name for pair in table for name in pair}
        df, dg = ({name: derivative(h, name)(point) for name in names} for h in (f, g))
        return sum(c(point) * (df[a] * dg[b] - df[b] * dg[a]) for (a, b), c in table.items())

    return value


def rank(rows):
    """By elimination with full pivoting, after scaling the rows that are large."""
    rows = [[entry / max(1, *map(abs, row)) for entry in row] for row in rows if row]
    for found in range(len(rows) + 1):
        entries = ((abs(e), i, j) for i, row in enumerate(rows) for j, e in enumerate(row))
        size, i, j = max(entries, default=(0, 0, 0))
        if size < TINY**2:
            return found
        pivot = rows.pop(i)
        rows = [
            [a - b * factor for a, b in zip(row, pivot, strict=True)]
            for row in rows
            for factor in [row[j] / pivot[j]]
        ]
