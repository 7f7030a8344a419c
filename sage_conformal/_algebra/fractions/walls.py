"""
Walls: the polynomials that stand in the denominators of simple fractions.

A *wall* is an irreducible polynomial in the coordinates, or in their sines and cosines, such as
``x1 - x2`` in a Calogero potential. Its coefficients may hold parameters and algebraic numbers. A
function keeps its walls as separate factors and does not multiply them out. "Partial fractions" in
doc/methods.md lists the denominators that are not treated as walls.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from ..forms.angle_fractions import coarsened
from ..forms.normal_form import NormalForm
from ..forms.symbols import Root, Symbol, Trigonometric, Variable
from ..kernel.guarded import polynomial_factors

#: A polynomial above degree 2 with more terms than this is no wall.
_MOST_TERMS = 40
#: A polynomial with an excluded variable is searched for walls only up to this many terms.
_FACTORED_TERMS = 200


class Wall:
    """
    An irreducible polynomial in the coordinates, as a factor of denominators.

    Walls sort with the linear ones first. The normal form removes earlier walls from a denominator
    in favour of later ones.
    """

    def __init__(self, polynomial: NormalForm, coordinates: list[Symbol], degree: int) -> None:
        self.polynomial = polynomial
        self.variables = frozenset(polynomial.variables())
        self.has_angles = any(isinstance(g, Trigonometric) for g in coordinates)
        self.is_linear = degree == 1 and not self.has_angles
        others = len(polynomial.generators()) - len(coordinates)
        self._key = (not self.is_linear, -degree, -others, -len(polynomial), polynomial.key())
        self._hash = hash(self._key)
        self.slope = cache(polynomial.derivative)

    @cached_property
    def norm(self) -> NormalForm:
        """The factor that this wall puts in a common denominator, free of sines and roots."""
        return self.polynomial.norm()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wall) and self._key == other._key

    def __lt__(self, other: Wall) -> bool:
        return self._key < other._key


@dataclass(frozen=True)
class WallVariables:
    """
    The variables that decide which polynomials are walls.

    A wall contains at least one of the ``coordinates``, none of the ``excluded`` variables such as
    the momenta, and any parameters.
    """

    coordinates: frozenset[Variable]
    excluded: frozenset[Variable]

    @property
    def are_few(self) -> bool:
        """Whether there are so few coordinates that a product of walls stays short."""
        return len(self.coordinates) <= 3

    def is_coordinate(self, generator: Symbol) -> bool:
        """Return whether a generator is a coordinate, or the sine or cosine of a coordinate."""
        variable = generator.angle if isinstance(generator, Trigonometric) else generator
        return variable in self.coordinates

    def is_scalar(self, function: NormalForm) -> bool:
        """Return whether a function is free of the coordinates."""
        return self.coordinates.isdisjoint(function.variables())

    def may_have_walls(self, polynomial: NormalForm) -> bool:
        """Return whether to factor a polynomial for walls. A long one with momenta is not."""
        return len(polynomial) <= _FACTORED_TERMS or self.excluded.isdisjoint(
            polynomial.variables()
        )

    def factored(self, polynomial: NormalForm) -> tuple[NormalForm, list[tuple[Wall, int]]]:
        """
        Factor a polynomial into ``(rest, [(wall, exponent), ...])``, with no wall in ``rest``.
        """
        polynomial = coarsened(polynomial).trimmed()
        return _wall_factorization(self, _HashableFunction(polynomial))

    def _is_prime_radicand(self, radicand: NormalForm) -> bool:
        """
        Return whether a radicand is an irreducible polynomial in the parameters, with content 1.

        Only roots of such radicands may occur in a wall, because they generate a field. The root
        ``abs(a) = sqrt(a^2)`` does not: ``a + abs(a)`` is a zero divisor.
        """
        if not (
            self.is_scalar(radicand)
            and radicand.is_polynomial()
            and all(isinstance(g, Variable) for g in radicand.generators())
        ):
            return False
        content, factors = polynomial_factors(radicand.numerator)
        return (content, [exponent for _, exponent in factors]) == (1, [1])

    def _wall(self, factor: NormalForm) -> Wall | None:
        """Return an irreducible factor as a wall, or ``None`` if it does not qualify."""
        generators = factor.generators()
        coordinates = list(filter(self.is_coordinate, generators))
        if (
            not coordinates
            or not all(map(self.is_coordinate, factor.applied()))
            or any(v in self.excluded or v.is_auxiliary for v in factor.variables())
            or not all(
                self._is_prime_radicand(g.radicand) for g in generators if isinstance(g, Root)
            )
        ):
            return None
        positions = [factor.ring.position[g] for g in coordinates]
        degree = max(int(sum(row[i] for i in positions)) for row in factor.numerator.monoms())
        # For a long or parametric wall of high degree, the Gröbner bases can take far longer than a
        # common denominator.
        has_parameters = not factor.variables() <= self.coordinates
        is_hard = degree > 2 and (len(factor) > _MOST_TERMS or (has_parameters and self.are_few))
        return None if is_hard else Wall(factor, coordinates, degree)


#: With these variables nothing is a wall, so functions stay single fractions.
NO_WALLS = WallVariables(frozenset(), frozenset())


class _HashableFunction:
    """A function as the key of a cache."""

    def __init__(self, function: NormalForm) -> None:
        self.function, self._key = function, function.key()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _HashableFunction) and self._key == other._key


@lru_cache(maxsize=4096)
def _wall_factorization(
    variables: WallVariables, polynomial: _HashableFunction
) -> tuple[NormalForm, list[tuple[Wall, int]]]:
    ring = polynomial.function.ring
    content, factors = polynomial_factors(polynomial.function.numerator)
    rest, walls = NormalForm.of(content), []
    for irreducible, exponent in factors:
        factor = NormalForm(ring, irreducible).trimmed()
        if (wall := variables._wall(factor)) is None:
            rest *= factor ** int(exponent)
        else:
            walls.append((wall, int(exponent)))
    return rest, walls
