"""Tensor products of spin modules, and their decomposition."""

from collections import Counter
from itertools import product

import oracle
import pytest
from sage.all import (
    QQ,
    SR,
    CombinatorialFreeModule,
    WeylCharacterRing,
    binomial,
    dumps,
    loads,
    matrix,
    prod,
    tensor,
)

from sage_conformal import SpinModule, TooLargeError, storage

BASIS = list(SpinModule(0).lie_algebra().basis())
DOUBLED_SPINS = [(3,), (0, 2), (1, 1), (2, 3), (1, 1, 1, 1), (2, 1, 3)]


def module_of(doubled):
    return tensor([SpinModule(QQ(d) / 2) for d in doubled])


def test_the_leibniz_rule():
    v, w = SpinModule(1).an_element(), SpinModule("3/2").an_element()
    for x in BASIS:
        assert x * tensor([v, w]) == tensor([x * v, w]) + tensor([v, x * w])


@pytest.mark.parametrize("doubled", DOUBLED_SPINS, ids=str)
def test_the_summands_are_those_of_the_characters(doubled):
    characters = WeylCharacterRing("A1", style="coroots")
    expected = prod(characters(d * characters.fundamental_weights()[1]) for d in doubled)
    found = Counter(phi.domain().dimension() for phi in module_of(doubled).decomposition())
    assert found == {characters(weight).degree(): times for weight, times in expected}


@pytest.mark.parametrize("doubled", DOUBLED_SPINS, ids=str)
def test_the_embeddings_intertwine_and_span(doubled):
    module, images = module_of(doubled), []
    for phi in module.decomposition():
        for x, v in product(BASIS, phi.domain().basis()):
            assert x * phi(v) == phi(x * v)
        images += [phi(v).to_vector() for v in phi.domain().basis()]
    assert matrix(images).is_invertible()


def test_the_embeddings_have_the_clebsch_gordan_coefficients():
    s1, s2 = QQ(2), QQ(3) / 2
    for phi in tensor([SpinModule(s1), SpinModule(s2)]).decomposition():
        for m in oracle.projections(phi.domain().spin()):
            v = phi.domain().basis()[m]
            norms = {(a, b): binomial(4, s1 + a) * binomial(3, s2 + b) for a, b in phi(v).support()}
            length = sum(c**2 * norms[pair] for pair, c in phi(v))
            for pair, c in phi(v):
                expected = oracle.clebsch_gordan(s1, s2, phi.domain().spin(), *pair, m)
                assert oracle.same(c * SR(norms[pair] / length).sqrt(), expected)


@pytest.mark.parametrize("doubled", DOUBLED_SPINS, ids=str)
def test_spin_components_are_eigenvectors_of_the_casimir(doubled):
    module = module_of(doubled)
    e, f = module.lie_algebra().e(1), module.lie_algebra().f(1)
    h = e.bracket(f)
    vector = sum(i**2 * v for i, v in enumerate(module.basis(), 1))
    parts = module.spin_components(vector)
    assert sum(parts.values()) == vector
    for s, part in parts.items():
        assert (2 * e * f + 2 * f * e + h * h) * part == 4 * s * (s + 1) * part


def test_products_are_flat_and_are_stored():
    V, W = SpinModule(1), SpinModule("1/2")
    module = tensor([V, W, V])
    assert tensor([tensor([V, W]), V]) is V.tensor(W.tensor(V)) is loads(dumps(module)) is module
    assert loads(dumps(module.an_element() / 3)) == module.an_element() / 3


def test_the_stored_form():
    module = {"kind": "tensor product", "degrees": [1, 1]}
    singlet = storage.restore({"format": 2, "kind": "embedding", "module": module, "path": [1, 0]})
    terms = [[[1, 0], 1, 1], [[0, 1], -1, 1]]
    vector = storage.restore({"format": 2, "kind": "spin vector", "module": module, "terms": terms})
    top = storage.restore({"format": 2, "kind": "spin module", "degree": 0}).highest_weight_vector()
    down, up = SpinModule("1/2").basis()
    assert loads(dumps(singlet))(top) == vector == tensor([up, down]) - tensor([down, up])


def test_a_product_with_another_module_is_sages_own():
    assert tensor([SpinModule(1), CombinatorialFreeModule(QQ, [1, 2])]).dimension() == 6


def test_refusals(small_memory):
    with pytest.raises(TooLargeError, match="decomposition"):
        module_of([1] * 40).decomposition()
    with pytest.raises(TypeError, match="not a vector of"):
        module_of([1, 1]).spin_components(SpinModule(1).an_element())
