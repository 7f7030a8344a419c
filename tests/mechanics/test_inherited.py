"""What the objects inherit from Sage, and Sage's global functions on them."""

import pytest
import sage.all
from sage.all import QQ, SR, ZZ, I, diff, matrix, n, sqrt
from sage.structure.element import Element
from sage.structure.parent import Parent
from systems import PLANE

from sage_conformal import models

x, y, px, py, t, pt, a, b, g = SR.var("x y px py t pt a b g")

#: Inherited names that were read, and mean for our objects what they mean for any.
OBJECT = "category dump dumps get_custom_name parent rename reset_name save "
ELEMENT = OBJECT + (
    "base_ring cartesian_product inverse inverse_of_unit is_idempotent is_one is_zero powers"
)
SYSTEM = OBJECT + (
    "CartesianProduct Hom an_element base base_ring cardinality cartesian_product categories "
    "coerce coerce_embedding coerce_map_from construction convert_map_from element_class epsilon "
    "get_action has_coerce_map_from is_commutative is_empty is_exact is_finite is_parent_of "
    "is_prime_field is_ring is_zero one prod product product_from_element_class_mul "
    "register_action register_coercion register_conversion register_embedding sum summation "
    "summation_from_element_class_add zero"
)
#: These describe the ideal that was found, as a plain ideal of its ring.
IDEAL = OBJECT + (
    "absolute_norm apply_morphism associated_primes base_extend base_ring basis "
    "basis_is_groebner cartesian_product change_ring complete_primary_decomposition "
    "degree_of_semi_regularity dimension elimination_ideal embedded_primes free_resolution gen "
    "gens gens_reduced genus graded_free_resolution groebner_basis groebner_cover groebner_fan "
    "hilbert_numerator hilbert_polynomial homogenize integral_closure interreduced_basis "
    "intersection inverse is_homogeneous is_idempotent is_maximal is_one is_primary is_prime "
    "is_principal is_trivial is_zero minimal_associated_primes multiplicative_order n ngens norm "
    "normal_basis numerical_approx order plot powers primary_decomposition "
    "primary_decomposition_complete quotient radical random_element reduce ring saturation subs "
    "substitute syzygy_module transformed_basis triangular_decomposition variety "
    "vector_space_dimension weil_restriction"
)


def foreign_names(instance):
    """Return the public attributes that no class of the package defines."""
    lister = next((cls for cls in (Parent, Element) if isinstance(instance, cls)), object)
    classes = [cls for cls in type(instance).__mro__ if cls.__module__.startswith("sage_conformal")]
    names = set(lister.__dir__(instance)).difference(*map(vars, classes))
    return {name for name in names if name[0] != "_"} - set(getattr(instance, "__dict__", ()))


@pytest.mark.parametrize(
    "build, reviewed",
    [
        (lambda M: M, SYSTEM),
        (lambda M: M.spherical(), SYSTEM),
        (lambda M: M.hamiltonian(), ELEMENT),
        (lambda M: M.spherical().hamiltonian(), ELEMENT),
        (lambda M: M.spherical().multiplet(M.hamiltonian()), OBJECT),
        (lambda M: M.symmetry_algebra(), OBJECT),
        (lambda M: M.trajectory([1], [0], g=1, samples=2), OBJECT),
        (lambda M: M.relations([M.hamiltonian()]), IDEAL),
        (lambda M: M.find_integrals(1), "copy count index"),
        (lambda M: M.rank([]), " ".join(dir(int))),
        (lambda M: M.rank([]).certificate, ""),
    ],
)
def test_every_inherited_name_was_reviewed(build, reviewed):
    """A failure means that Sage has a new method: list it here, or in ``_inherited.py``."""
    assert foreign_names(build(models.conformal_particle())) <= set(reviewed.split())


@pytest.mark.parametrize(
    "advice, attempt",
    [
        ("relations", lambda M, H: M.ideal(H)),
        ("relations", lambda M, H: M.quotient(H)),
        ("coordinates", lambda M, H: M.inject_variables()),
        ("some_elements", lambda M, H: M.random_element()),
        ("express", lambda M, H: H.mod(H)),
        ("express", lambda M, H: H % 2),
        ("order", lambda M, H: H.multiplicative_order()),
        ("evaluate", lambda M, H: n(H)),
        ("evaluate", lambda M, H: float(H)),
        ("evaluate", lambda M, H: H < 1),
        ("evaluate", lambda M, H: H(1, 2)),
        ("evaluate", lambda M, H: matrix([[H, H], [H, 1]]).rank()),
        ("expression", lambda M, H: sage.all.integrate(H, x)),
        ("expression", lambda M, H: sage.all.sin(H)),
        ("expression", lambda M, H: H.simplify_full()),
        ("apply_map", lambda M, H: M.bracket(H, matrix([[H]]))),
        ("unknown symbol t", lambda M, H: diff(H, t)),
        ("did you mean a", lambda M, H: H.subs(aa=0)),
        ("no substitution", lambda M, H: H.subs(a)),
        ("two values", lambda M, H: H.subs(a == 1, a=2)),
        ("hamiltonian", lambda M, H: M.subs(x=1)),
        ("singular at a = 0", lambda M, H: (H / a).subs(a=0)),
        ("a must be real", lambda M, H: (H * abs(a)).subs(a=I)),
        ("not for both", lambda M, H: H.subs(x=1, r=1)),
    ],
)
def test_refusals_name_the_right_call(advice, attempt):
    with pytest.raises((NotImplementedError, TypeError, ValueError), match=advice):
        attempt(PLANE, PLANE.hamiltonian())


@pytest.mark.parametrize("M", [PLANE, models.calogero("E8"), models.ttw(2)], ids=str)
def test_the_bracket_of_a_system(M):
    H, D, K = M.hamiltonian(), M.dilatation(), M.boost()
    assert M.bracket(H, K) == D == M.spherical().bracket(H, K)
    assert M.bracket(M.momenta()[0], M.coordinates()[0]) == 1


def test_complex_parts():
    F = PLANE((x + I * y) * px)
    assert (sage.all.real(F), sage.all.imag(F)) == (x * px, y * px)
    assert sage.all.conjugate(F) == (x - I * y) * px and abs(F) == sqrt(x**2 + y**2) * abs(px)
    assert PLANE(sqrt(x)).conjugate().evaluate((-4, 1), (0, 0)) == -2 * I
    assert models.calogero("A2").lax_matrix().is_hermitian()


def test_elements_that_are_numbers():
    two = PLANE.hamiltonian() * 2 / PLANE.hamiltonian()
    assert (ZZ(two), QQ(1 / two), float(two), n(sqrt(two))) == (2, QQ(1) / 2, 2.0, n(sqrt(2)))
    assert 1 < two < sqrt(5)


def test_units_and_matrices():
    H, K, zero_divisor = PLANE.hamiltonian(), PLANE.boost(), PLANE(x + abs(x))
    assert H.is_unit() and not zero_divisor.is_unit() and not PLANE.zero().is_unit()
    assert zero_divisor.divides(zero_divisor * y) and not zero_divisor.divides(x)
    A = matrix([[H, K], [K, 1]])
    assert A.det() == H - K**2 and A * A.inverse() == 1 and (A / 2)[0, 1] == K / 2
    assert A.derivative(px) == matrix(PLANE, [[px, 0], [0, 0]])


def test_a_changed_list_claims_nothing(a3):
    found = a3.S.minimal_generators(6)
    recipe = found.origins[-1]
    found.reverse()
    assert found.is_complete and found.origins[0] == recipe
    found.pop()
    assert not found.is_complete and "was changed" in repr(found)


def test_a_multiplet_reversed(a3):
    assert list(reversed(a3.quartic)) == [a3.quartic[m] for m in (2, 1, 0, -1, -2)]


def test_the_hilbert_series_of_relations_is_weighted(a3):
    series = a3.S.relations(a3.integrals).hilbert_series()
    t = series.parent().gen()
    assert series == 1 / ((1 - t) * (1 - t**2) * (1 - t**4) * (1 - t**6))
