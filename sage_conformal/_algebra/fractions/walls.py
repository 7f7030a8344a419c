"""The polynomials that stand in the denominators of simple fractions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from ..forms.angle_fractions import coarsened
from ..forms.normal_form import NormalForm
from ..forms.symbols import Root, Symbol, Trigonometric, Variable
from ..kernel.guarded import factorization

#: A polynomial above degree 2 with more terms than this is no wall.
_MOST_TERMS = 40
_FACTORED_TERMS = 200


class Wall:
    """A polynomial in the coordinates. Walls sort with those first that are first removed."""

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
        """What it brings to a common denominator."""
        return self.polynomial.norm()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wall) and self._key == other._key

    def __lt__(self, other: Wall) -> bool:
        return self._key < other._key


@dataclass(frozen=True)
class WallVariables:
    """A wall has some of the ``coordinates``, none of the ``excluded``, and any parameters."""

    coordinates: frozenset[Variable]
    excluded: frozenset[Variable]

    @property
    def are_few(self) -> bool:
        """Whether there are so few coordinates that a product of walls stays short."""
        return len(self.coordinates) <= 3

    def is_coordinate(self, generator: Symbol) -> bool:
        """Return whether this is a coordinate, or the sine or cosine of one."""
        variable = generator.angle if isinstance(generator, Trigonometric) else generator
        return variable in self.coordinates

    def is_scalar(self, function: NormalForm) -> bool:
        return self.coordinates.isdisjoint(function.variables())

    def may_have_walls(self, polynomial: NormalForm) -> bool:
        """Return whether it is worth factoring, as one with momenta may be too large to be."""
        return len(polynomial) <= _FACTORED_TERMS or self.excluded.isdisjoint(
            polynomial.variables()
        )

    def factored(self, polynomial: NormalForm) -> tuple[NormalForm, list[tuple[Wall, int]]]:
        """Return the walls among the factors with their exponents, after the other factors."""
        polynomial = coarsened(polynomial).trimmed()
        return _factored(self, _Keyed(polynomial))

    def _is_prime(self, radicand: NormalForm) -> bool:
        """The roots of such polynomials in the parameters generate a field, as abs(a) does not."""
        if not (
            self.is_scalar(radicand)
            and radicand.is_polynomial()
            and all(isinstance(g, Variable) for g in radicand.generators())
        ):
            return False
        content, factors = factorization(radicand.numerator)
        return (content, [exponent for _, exponent in factors]) == (1, [1])

    def _wall(self, factor: NormalForm) -> Wall | None:
        generators = factor.generators()
        coordinates = list(filter(self.is_coordinate, generators))
        if (
            not coordinates
            or not all(map(self.is_coordinate, factor.applied()))
            or any(v in self.excluded or v.internal for v in factor.variables())
            or not all(self._is_prime(g.radicand) for g in generators if isinstance(g, Root))
        ):
            return None
        positions = [factor.ring.position[g] for g in coordinates]
        degree = max(int(sum(row[i] for i in positions)) for row in factor.numerator.monoms())
        # The Gröbner bases of such walls can take far longer than a common denominator.
        has_parameters = not factor.variables() <= self.coordinates
        is_hard = degree > 2 and (len(factor) > _MOST_TERMS or (has_parameters and self.are_few))
        return None if is_hard else Wall(factor, coordinates, degree)


#: For functions that stay single fractions.
NO_WALLS = WallVariables(frozenset(), frozenset())


class _Keyed:
    """A function as the key of a cache."""

    def __init__(self, function: NormalForm) -> None:
        self.function, self._key = function, function.key()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Keyed) and self._key == other._key


@lru_cache(maxsize=4096)
def _factored(
    variables: WallVariables, polynomial: _Keyed
) -> tuple[NormalForm, list[tuple[Wall, int]]]:
    ring = polynomial.function.ring
    content, factors = factorization(polynomial.function.numerator)
    rest, walls = NormalForm.of(content), []
    for irreducible, exponent in factors:
        factor = NormalForm(ring, irreducible).trimmed()
        if (wall := variables._wall(factor)) is None:
            rest *= factor ** int(exponent)
        else:
            walls.append((wall, int(exponent)))
    return rest, walls
