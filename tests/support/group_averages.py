"""Invariants of a reflection group, by averaging over its elements, with Sage and NumPy alone."""

from collections import Counter

import numpy
from oracle import positive_roots
from sage.all import CC, GF, QQ, block_diagonal_matrix, matrix

PRIME = 32003


def _closure(generators, product, key):
    found = {key(g): g for g in generators}
    for element in (pending := list(found.values())):
        for new in (product(element, g) for g in generators):
            if found.setdefault(key(new), new) is new:
                pending.append(new)
    return pending


def _integers(residues):
    return numpy.array([list(map(int, row)) for row in residues])


def harmonic_counts(name, top):
    """Return the numbers of invariant harmonics by degree: (1 - t^2) times Molien's series."""
    roots = numpy.array([[CC(entry).real() for entry in a] for a, _ in positive_roots(name)], float)
    rank = numpy.linalg.matrix_rank(roots)
    roots = roots @ numpy.linalg.svd(roots)[2][:rank].T  # in a basis of their span
    mirrors = [numpy.eye(rank) - 2 * numpy.outer(a, a) / (a @ a) for a in roots]
    group = _closure(mirrors, numpy.matmul, lambda w: (w.round(6) + 0).tobytes())
    series = numpy.zeros((top + 1, len(group)), complex)
    series[0] = 1
    for eigenvalues in numpy.linalg.eigvals(numpy.array(group)).T:
        for k in range(1, top + 1):
            series[k] += eigenvalues * series[k - 1]
    counts = [0, 0, *(round(float(total.real)) for total in series.mean(axis=1))]
    return [counts[k + 2] - counts[k] for k in range(top + 1)]


def generator_orders(name, top):
    """
    Return the degrees, up to ``top``, of minimal generators of the invariant polynomials in the
    angular momenta. Averages of (x B p)^k for antisymmetric B span those of degree k, and are
    compared with products by their values modulo a prime. The roots must be rational.
    """
    blocks = [matrix(QQ, [a for a, _ in positive_roots(factor)]) for factor in name.split("x")]
    roots, random = (
        block_diagonal_matrix(blocks).change_ring(GF(PRIME)),
        numpy.random.default_rng(0),
    )
    size, unit = roots.ncols(), matrix.identity(roots.ncols())
    mirrors = [_integers(unit - 2 * a.outer_product(a) / (a * a)) for a in roots]
    group = numpy.array(_closure(mirrors, lambda v, w: v @ w % PRIME, numpy.ndarray.tobytes))

    def rank(rows):
        return matrix(GF(PRIME), numpy.array(rows).tolist()).rank()

    # In rank 4, there are fewer than (k + 2)^4/12 polynomials of degree k in the angular momenta.
    number = (top + 2) ** 4 // (6 * len(group)) + 20
    x, p = random.integers(PRIME, size=(2, number, roots.nrows())) @ _integers(roots) % PRIME
    seeds = random.integers(PRIME, size=(number, size, size))
    wedges = (x[:, :, None] * p[:, None, :] - p[:, :, None] * x[:, None, :]) % PRIME
    moved = numpy.einsum("wij,sjk,wlk->swil", group, seeds, group, optimize=True) % PRIME
    forms = moved.reshape(number, len(group), -1) @ wedges.reshape(number, -1).T % PRIME
    powers, invariants, orders = forms, {}, Counter()
    for k in range(1, top + 1):
        invariants[k], powers = powers.sum(axis=1) % PRIME, powers * forms % PRIME
        products = [
            row
            for j in range(1, k // 2 + 1)
            for row in invariants[j] * random.permutation(invariants[k - j]) % PRIME
        ]
        assert rank(invariants[k]) < number
        orders[k] = rank(invariants[k]) - (rank(products) if products else 0)
    return list(orders.elements())
