"""Spectra, states, and the matrices of charges."""

from functools import partial
from itertools import combinations

import pytest
from group_averages import harmonic_counts
from marks import long
from oracle import positive_roots
from quantum_oracle import Quantum, composed, roots_of
from sage.all import (
    QQ,
    SR,
    Graphics,
    QQbar,
    cos,
    dumps,
    loads,
    matrix,
    pi,
    prod,
    sin,
    spherical_harmonic,
    var,
    vector,
)

from sage_conformal import TooLargeError, models

x1, x2, x3, x4, g, hbar = var("x1 x2 x3 x4 g hbar")
G, G2, HBAR = QQ(3) / 7, QQ(5) / 2, QQ(2) / 3


def spherical(name, hbar=None, **couplings):
    return models.calogero(name, **couplings).quantum(hbar).spherical()


@pytest.mark.parametrize("name, top", [("D3", 12), ("B3", 12), ("A3", 8), ("D4", 8)])
def test_states_against_kernels_counted_directly(name, top):
    couplings = {"g_short": G, "g_long": G2} if name == "B3" else {"g": G}
    QS, oracle = (
        spherical(name, HBAR, **couplings),
        Quantum(roots_of(name, *couplings.values()), HBAR),
    )
    x, size = oracle.ring.gens(), int(name[1])
    if name == "A3":
        invariants = [sum((v - sum(x) / 4) ** d for v in x) for d in (2, 3, 4)]
    else:
        invariants = [sum(v ** (2 * k) for v in x) for k in range(1, size)]
        invariants.append(prod(x) ** (2 if name == "B3" else 1))
    for level in range(top + 1):
        harmonics = [oracle.ring(oracle.read(h)) for h in QS.harmonics(level)]
        assert len(harmonics) == QS.degeneracy(level) == oracle.kernel_dimension(invariants, level)
        for h in harmonics:
            assert h.degree() == level and oracle.gauged_laplacian(h) == 0
            assert all(oracle.reflected(root, h) == h for root, _ in oracle.roots)
        values = [[h(*(k**j + j for j in range(len(x)))) for k in range(2, 9)] for h in harmonics]
        assert matrix(QQ, values).rank() == len(harmonics)


@pytest.mark.parametrize("name, level, count", [long("A15", 4, 1), ("D12", 8, 2)])
def test_low_levels_of_many_particles(name, level, count):
    QS, roots = spherical(name, HBAR, g=G), roots_of(name, G)
    point = vector(QQ, [k**2 + 1 for k in range(len(QS.coordinates()))])
    at = dict(zip(QS.coordinates(), point, strict=True))
    drift = sum(g * a / a.dot_product(point) for a, g in roots)
    harmonics = QS.harmonics(level)
    assert len(harmonics) == count
    for h in harmonics:
        terms = (HBAR * h.diff(x, 2) + 2 * c * h.diff(x) for x, c in zip(at, drift, strict=True))
        assert QQ(sum(term.subs(at) for term in terms)) == 0 != QQ(h.subs(at))
    q = len(roots) * G + level * HBAR
    assert QS.eigenvalues(QS.hamiltonian(), level) == [q * (q + (int(name[1:]) - 2) * HBAR)] * count


def test_the_energy_is_the_oracles_eigenvalue():
    """With g = 2 hbar, the wave functions are polynomials."""
    QS, oracle = spherical("D3", HBAR, g=2 * HBAR), Quantum(roots_of("D3", 2 * HBAR), HBAR)
    for level in (0, 3, 4):
        psi = oracle.read(*QS.eigenfunctions(level))
        assert oracle.casimir(psi) == QQ(QS.energy(level)) * psi and oracle.H(psi) == 0


@pytest.mark.parametrize("name", ["A1", "I2(7)", "H3", "F4", long("H4")])
def test_the_degeneracies_count_the_invariant_harmonics(name):
    """That is the series of Feigin, Lechtenfeld and Polychronakos, here from all of the group."""
    QS = spherical(name)
    assert [QS.degeneracy(level) for level in range(61)] == harmonic_counts(name, 60)


@pytest.mark.parametrize("name, rank", [("A1", 1), ("I2(7)", 2), ("H4", 4), ("E8", 8)])
def test_the_energies_at_a_coupling_that_makes_the_particle_free(name, rank):
    """For g = hbar a state is a spherical harmonic, whose degree grows by one for each mirror."""
    degree = len(positive_roots(name)) + 60
    assert spherical(name, 1, g=1).energy(60) == degree * (degree + rank - 2)


def test_the_lowest_levels_of_e8():
    """Its basic invariants have the degrees 2, 8, 12, 14, 18 and more, and the first is r^2."""
    counts = {level: spherical("E8").degeneracy(level) for level in range(18)}
    assert {level: n for level, n in counts.items() if n} == dict.fromkeys([0, 8, 12, 14, 16], 1)


def test_the_values_for_fourth_powers_of_dunkl_angular_momenta():
    QS = spherical("D3", 1)
    J = sum(L**4 for L in QS.dunkl_angular_momenta().values()).restricted()
    expected = {3: 48 * (3 * g + 1) ** 2, 4: 8 * (12 * g + 5) * (12 * g**2 + 23 * g + 8)}
    for level, value in expected.items():
        assert (QS.eigenvalues(J, level)[0] - value).expand().is_trivial_zero()
    x = (x1, x2, x3)
    h = (2 * g + 1) * sum(v**4 for v in x) - (8 * g + 3) * sum(
        (u * v) ** 2 for u, v in combinations(x, 2)
    )
    assert set((QS.harmonics(4)[0] / h).factor().variables()) <= {g}


@pytest.mark.long
def test_a_matrix_against_the_oracles_dunkl_operators():
    QS, oracle = spherical("D3", HBAR, g=G), Quantum(roots_of("D3", G), HBAR)
    J = sum(L**4 for L in QS.dunkl_angular_momenta().values())
    A, basis = QS.matrix(J, 12), [oracle.read(h) for h in QS.harmonics(12)]
    momenta = [
        partial(oracle.angular_momentum, i, j, dunkl=oracle.gauged_dunkl)
        for i, j in combinations(range(3), 2)
    ]
    for k, h in enumerate(basis):
        assert sum(composed(*[L] * 4)(h) for L in momenta) == sum(
            f * QQ(A[j, k]) for j, f in enumerate(basis)
        )
    # The generator of order 4 is that sum, up to a polynomial in I.
    B = QS.matrix(QS.minimal_generators(4)[1], 12)
    assert A * B == B * A and A[0, 1] * B[1, 0] == A[1, 0] * B[0, 1] != 0


def test_spherical_harmonics_at_zero_coupling():
    theta, phi = var("theta phi")
    (h,) = spherical("B3", g=0).eigenfunctions(4)
    on_sphere = h.subs(x1=sin(theta) * cos(phi), x2=sin(theta) * sin(phi), x3=cos(theta))
    Y = lambda k: spherical_harmonic(4, k, theta, phi)  # noqa: E731
    cubic = Y(0) + (QQ(5) / 14).sqrt() * (Y(4) + Y(-4))
    ratios = [
        (on_sphere / cubic).subs(theta=a, phi=b).n(100) for a, b in ((1, 2), (pi / 5, 1), (2, 3))
    ]
    assert max(abs(ratio - ratios[0]) for ratio in ratios) < 1e-25 < abs(ratios[0])


def test_eigenvalues_are_those_of_the_matrix_and_are_real():
    QS = spherical("A4")
    J, values = QS.minimal_generators(4)[1], {"g": 2, "hbar": 1}
    roots = loads(dumps(QS.eigenvalues(J, 12)))
    numeric = QS.subs(values).eigenvalues(J.subs(values), 12)
    expected = QS.matrix(J, 12).subs(**values).change_ring(QQ).eigenvalues()
    assert [QQbar(z.subs(**values)) for z in roots] == list(map(QQbar, numeric)) == sorted(expected)
    assert len(expected) == 3 and not any(z.imag() for z in expected)


def test_eigenvalues_for_a_coupling_with_a_root_and_an_algebraic_number():
    a = SR.var("a")
    QS = models.calogero("A3", g=QQ(3).sqrt() * (a**2 + 1).sqrt()).quantum(hbar=1).spherical()
    J = QS.minimal_generators(4)[1]
    rows = QS.matrix(J, 12).subs(a=2).apply_map(QQbar)
    found = sorted(QQbar(z.subs(a=2)) for z in QS.eigenvalues(J, 12))
    assert len(found) == 2 and (sum(found), prod(found)) == (rows.trace(), rows.det())


@pytest.mark.parametrize("name, level", [long("H3", 20), ("F4", 12), ("I2(5)xA1", 7)])
def test_states_are_eigenfunctions_by_plain_differentiation(name, level):
    """If H annihilates r^N f in n dimensions, then I takes f to N (N + n - 2) f."""
    QS = spherical(name, 1, g=G)
    x, psi = QS.coordinates(), QS.eigenfunctions(level)[-1]
    point = {v: QQ(97 + k**3) / (k + 1) ** 2 for k, v in enumerate(x)}
    squared = (
        models.calogero(name, g=1).hamiltonian().expression().subs(dict.fromkeys(QS.momenta(), 0))
    )
    kinetic, potential = (
        sum(psi.diff(v, 2).subs(point).n(300) for v in x) / 2,
        G * (G - 1) * squared * psi,
    )
    assert abs(kinetic / potential.subs(point).n(300) - 1) < 1e-60
    doubled = psi.subs({v: 2 * value for v, value in point.items()})
    N, n = abs(doubled.n(300) / psi.subs(point).n(300)).log2(), len(x) - name.count("A")
    assert abs(QQ(QS.energy(level)) - N * (N + n - 2)) < 1e-60


@pytest.mark.parametrize(
    "call, error, text",
    [
        (lambda QS: QS.harmonics(-1), ValueError, "level"),
        (lambda QS: QS.energy(QQ(1) / 2), (TypeError, ValueError), "level"),
        (lambda QS: QS.harmonics(10**9), TooLargeError, "limits"),
        (lambda QS: QS.subs(g=-1, hbar=1).degeneracy(2), ValueError, "not negative"),
        (
            lambda QS: QS.eigenvalues(QS.conformal().hamiltonian(), 3),
            ValueError,
            "does not commute",
        ),
        (
            lambda QS: QS.subs(g=0).eigenvalues(x1 * var("p2") - x2 * var("p1"), 3),
            ValueError,
            "invariant",
        ),
        (lambda QS: QS.plot_eigenfunction(3), ValueError, "a value for g"),
        (lambda QS: QS.plot_eigenfunction(5, g=1), ValueError, "no state"),
        (lambda QS: QS.plot_eigenfunction(3, [0], g=1), ValueError, "all zero"),
        (lambda QS: QS.plot_eigenfunction(3, view="top", g=1), ValueError, "three components"),
        (lambda QS: QS.subs(g=2, hbar=-1).energy(0), ValueError, "it is -2 here"),
        (lambda QS: spherical("A4").plot_eigenfunction(3, g=1), ValueError, "circle or a sphere"),
        (lambda QS: spherical("A4").intertwiners(), NotImplementedError, "through rank 3"),
    ],
)
def test_mistakes_are_named(call, error, text):
    with pytest.raises(error, match=text):
        call(spherical("D3"))


@pytest.mark.long
def test_pictures(tmp_path):
    QS = spherical("D3", var("h"))
    dashes = [p for p in QS.plot_levels(12, g=1) if hasattr(p, "ydata")]
    assert [p.ydata[0] for p in dashes] == [
        (6 + l) * (7 + l) for l in (0, 3, 4, 6, 7, 8, 9, 10, 11, 12, 12)
    ]
    # Seen from the z axis, xyz changes sign between neighbouring quadrants.
    shade = QS.plot_eigenfunction(3, view=(0, 0, 1), g=0)[0].xy_data_array
    assert (
        shade[350, 350] + shade[350, 149] == pytest.approx(1) and abs(shade[350, 350] - 0.5) > 0.2
    )
    for picture in (
        spherical("G2").plot_eigenfunction(6, g=0.5),
        QS.plot_eigenfunction(12, [1, 2], g=1),
    ):
        assert isinstance(picture, Graphics)
        picture.save(tmp_path / "state.png")
