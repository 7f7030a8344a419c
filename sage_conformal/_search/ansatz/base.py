"""
The ansatz: a linear equation, solved within the span of finitely many trial functions.

Given trial functions f_i, a linear operator L and sources s_j, we seek constants a_i and w_j with

    L(sum a_i f_i) + sum w_j s_j = 0.

The constants may depend on the parameters. So the solutions are the linear relations among the
images L(f_i) and the sources, and one exact elimination finds them all. A subclass of ``Ansatz``
only chooses the trial functions and computes their images. See "The search for integrals" in
doc/methods.md.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple, TypeVar

from ..._algebra.deciding.branches import relations_among
from ..._algebra.deciding.elimination import Combination, Elimination
from ..._algebra.forms.domain import Domain
from ..._algebra.forms.normal_form import NormalForm, total
from ..._algebra.forms.symbols import Variable
from ..._algebra.values.scalars import Exact
from ..._algebra.values.substitution import replacing
from ..._runtime.deadlines import checked
from ..._runtime.limits import TooLargeError, most_allowed
from ..._runtime.progress import progress

#: An ansatz with more unknown coefficients than this is given up.
_MOST_UNKNOWNS = 40_000

_Item = TypeVar("_Item")
#: A common factor and some monomials. Each product of the factor with one is a trial function.
TrialGroup = tuple[NormalForm, Sequence[NormalForm]]


def check_unknowns(count: int, most: int = _MOST_UNKNOWNS) -> None:
    """Refuse an ansatz that is too large. The threshold ``most`` grows with ``limits.memory``."""
    if count > (most := most_allowed(most)):
        raise TooLargeError(
            f"the ansatz has more than {most:,} unknowns; lower the order or the spin, or raise "
            "limits.memory"
        )


class AnsatzSolution(NamedTuple):
    #: The sum of the a_i f_i.
    function: NormalForm
    #: The a_i, by the index of the trial function.
    coefficients: Combination
    #: The w_j, by the index of the source.
    source_weights: Combination


class Ansatz(ABC):
    """
    Trial functions, in ``groups`` with a common factor, for one linear equation.

    With a ``domain``, the equation need only hold at its real points, where roots may depend on
    each other as abs(x) does on x. Without one, the equation is an identity of polynomials.
    """

    def __init__(
        self,
        groups: Iterable[TrialGroup],
        parameters: Collection[Variable],
        domain: Domain | None = None,
        most_unknowns: int = _MOST_UNKNOWNS,
    ) -> None:
        self._parameters, self._domain = parameters, domain
        #: The common factor of each group.
        self.factors: list[NormalForm] = []
        #: For each trial function, the index of its factor, and its monomial.
        self.trials: list[tuple[int, NormalForm]] = []
        for index, (factor, monomials) in enumerate(checked(groups)):
            self.factors.append(factor)
            self.trials += [(index, monomial) for monomial in monomials]
            check_unknowns(len(self.trials), most_unknowns)

    @abstractmethod
    def images_and_sources(self) -> tuple[Sequence[NormalForm], Sequence[NormalForm]]:
        """
        Return the L(f_i) in the order of ``trials``, and the s_j. Any functions with the same
        linear relations will do. Without a domain, they must be polynomials of one ring, such as
        the numerators over a common denominator.
        """

    def solutions(self) -> Iterator[AnsatzSolution]:
        """
        Yield a basis of the solutions. If there are sources, leave out the solutions of the
        homogeneous equation, which use none of them.
        """
        images, sources = self.images_and_sources()
        count = len(images)
        for relation in self._relations([*images, *sources]):
            weights = {i - count: c for i, c in relation.items() if i >= count}
            if weights or not sources:
                coefficients = {i: c for i, c in relation.items() if i < count}
                yield AnsatzSolution(self._combination(coefficients), coefficients, weights)

    def _relations(self, functions: Sequence[NormalForm]) -> Iterable[Combination]:
        """Return a relation for each function that depends on earlier ones."""
        parameters = self._parameters
        if self._domain is not None:
            return _relations_at_real_points(functions, self._domain, parameters)
        if not functions:
            return []
        elimination = Elimination(functions[0].ring, lambda g: g.variables.issubset(parameters))
        polynomials = [f.numerator for f in functions]
        return filter(None, map(elimination.add, progress(polynomials, "solving")))

    def _combination(self, coefficients: Combination) -> NormalForm:
        """Return the sum of the a_i f_i, with only one multiplication by each common factor."""
        terms = defaultdict(list)
        for i, coefficient in coefficients.items():
            index, monomial = self.trials[i]
            terms[index].append(monomial * coefficient)
        return total(self.factors[index] * total(group) for index, group in terms.items())


def without_dependent(items: Sequence[_Item], relations: Iterable[Combination]) -> list[_Item]:
    """Drop each item that one of the linear ``relations`` expresses by earlier ones."""
    dependent = set(map(max, relations))
    return [item for i, item in enumerate(items) if i not in dependent]


def _relations_at_real_points(
    functions: Sequence[NormalForm], domain: Domain, parameters: Collection[Variable]
) -> list[Combination]:
    """
    Return a basis of the linear relations that hold at every real point of the ``domain``.

    Numbers in place of the parameters make the elimination quick, and can only add relations. So
    the symbolic elimination is first tried on just the functions that occur in those relations.
    If it finds as many, none is missing.
    """
    random = Random(0)
    in_arguments = {v for f in functions for g in f.ring.applied for v in g.variables}
    values = {
        v: NormalForm.of(random.randrange(100, 1000) ** 2)
        for v in parameters
        if v not in in_arguments
    }
    specialised = list(map(replacing(values, Exact(domain)), functions))
    at_values = relations_among(specialised, domain, in_arguments.intersection(parameters))
    support = sorted({i for relation in at_values for i in relation})
    relations = relations_among([functions[i] for i in support], domain, parameters)
    if len(relations) < len(at_values):
        return relations_among(functions, domain, parameters)
    return [{support[i]: c for i, c in relation.items()} for relation in relations]
