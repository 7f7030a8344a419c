"""After a random history of calls, a question has the answer that it has in a new process."""

from typing import NamedTuple

import pytest
from marks import long_except
from new_process import new_processes

PRELUDE = [
    'x, y, t, f, px, py, pt, pf, a, b, k, hbar = var("x y t f px py pt pf a b k hbar")',
    "plane = lambda V: ConformalMechanics((px^2 + py^2)/2 + V, [x, y], [px, py])",
    "sphere = lambda V: SphericalMechanics(pt^2 + pf^2/sin(t)^2 + V, [t, f], [pt, pf])",
    "assuming = lambda call: (assume(a > 0, x > 0), call(), forget())[1]",
]
#: The calls in a history, and the questions that follow it.
CALLS, QUESTIONS = 10, 4
#: Every system has the parameter a.
VALUES = ["a=0", "a=1", "a=-2", "a=I", "a=b", "a=k^2"]


class Family(NamedTuple):
    #: Systems that could share work, and calls that show an answer for such a system ``{M}``.
    spellings: list[str]
    calls: list[str]


ANY = [
    "{M}",
    "latex({M})",
    "{M}.parameters()",
    "{M}.hamiltonian()",
    "{M}.subs({value})",
    "{M}.hamiltonian().subs({value})",
    "loads(dumps({M})).hamiltonian().subs({value})",
    "loads(dumps({M}.hamiltonian()^2)).expression()",
    "{M}.subs({value}).independent_integrals()",
]
CONFORMAL = [
    *ANY[:-1],
    "{M}.casimir().expression('spherical')",
    "{M}.find_integrals({spin}, {order})",
    "{M}.subs({value}).find_integrals({spin}, {order})",
    "{M}.find_integrals({spin}, extra_degree=1)",
    "{M}.special_parameters({spin})",
    "{M}.known_integrals({order})",
    "{M}.symmetry_algebra(max_order={order})",
    "{M}.spherical().independent_integrals()",
    "{M}.spherical().oscillator(k).subs({value}).hamiltonian()",
    "{M}.spherical().coulomb(k, 1).known_integrals({order})",
]
QUANTUM = [
    "{M}.quantum().hamiltonian()",
    "{M}.quantum(1).casimir()",
    "{M}.quantum().hamiltonian().subs({value})",
    "{M}.quantum().subs({value}, hbar=2).hamiltonian()",
    "{M}.quantum().hamiltonian().subs({value}) == {M}.subs({value}).quantum().hamiltonian()",
    "loads(dumps({M}.quantum().casimir())).subs({value}).classical_limit()",
    "{M}.quantum().known_integrals({order})",
    "{M}.special_parameters({spin})",
    "{M}.subs({value})",
]
SPHERICAL = [
    *ANY,
    "{M}.find_integrals({order})",
    "{M}.subs({value}).find_integrals({order})",
    "{M}.special_parameters({order})",
    "{M}.known_integrals({order})",
    "{M}.symmetry_algebra(max_order={order})",
    "{M}.conformal().hamiltonian()",
]
RADIAL = [
    *ANY,
    "{M}.potential()",
    "{M}.known_integrals({order})",
    "{M}.conformal().special_parameters({spin})",
    "{M}.subs(k=0).hamiltonian()",
]
CALOGERO = [
    *ANY[:-1],
    "{M}.liouville_integrals()",
    "{M}.liouville_integrals()[1].expand().subs({value})",
    "{M}.spherical().minimal_generators(2*{order})",
    "{M}.spherical().integrals_of_order(2*{order})",
    "{M}.spherical().symmetry_algebra(max_order=2*{order})",
    "{M}.spherical().find_integrals({order})",
    "{M}.quantum().spherical().minimal_generators(2*{order})",
    "{M}.quantum().spherical().harmonics(2*{order})",
    "{M}.quantum().liouville_integrals()[1].subs({value})",
]

WALLS = [
    "plane(a/x^2 + b/y^2)",
    "plane(a*(1/x^2 + (b/a)/y^2))",
    "plane((a*y^2 + b*x^2)/(x*y)^2)",
    "plane(conjugate(a)/x^2 + b/y^2)",
    "plane(k/x^2 + b/y^2).subs(k=a)",
]
SQUARES = [
    "plane(a^2/x^2)",
    "plane(abs(a)^2/x^2)",
    "plane(((a + 1)^2 - 2*a - 1)/x^2)",
    "plane(a^2/x^2 + b/y^2).subs(b=0)",
]
ROOTS = "plane(sqrt(a^2)/(x*abs(x)) + b/y^2)"
FAMILIES = {
    "walls": Family(WALLS, CONFORMAL),
    "squares": Family(SQUARES, CONFORMAL),
    "quantum": Family(SQUARES, QUANTUM),
    "signs": Family(
        [ROOTS, f"assuming(lambda: {ROOTS})", f"loads(dumps(assuming(lambda: {ROOTS})))"],
        [
            *ANY[:-1],
            "{M}.casimir().sqrt().conjugate()",
            "{M}.find_integrals({spin})",
            "{M}.quantum().hamiltonian().subs({value})",
            "(lambda M: assuming(lambda: repr(M.casimir())))({M})",
            "(lambda M: assuming(lambda: M.subs(b=2)))({M})",
        ],
    ),
    "sphere": Family(
        [
            "sphere(a*cot(t) + b*tan(t)^2)",
            "sphere(a*cos(t)/sin(t) + b/cos(t)^2 - b)",
            "sphere(b*(a/b/tan(t) + tan(t)^2))",
        ],
        SPHERICAL,
    ),
    "radial": Family(
        [
            *(f"{M}.spherical().oscillator(k)" for M in WALLS[:3]),
            f"{WALLS[0]}.spherical().oscillator(-k)",
            f"{WALLS[0]}.spherical().radial_potential(lambda r: k^2*r^2/2)",
            "RadialMechanics((px^2 + py^2 + k^2*(x^2 + y^2))/2 + a/x^2 + b/y^2, [x, y], [px, py])",
        ],
        RADIAL,
    ),
    "Calogero": Family(
        [
            "models.calogero('D3', g=a)",
            "models.calogero(['D', 3], g=conjugate(a))",
            "models.calogero('D3', g=(a^2 + a)/(a + 1))",
            "models.calogero('D3').subs(g=a)",
        ],
        CALOGERO,
    ),
}


@pytest.fixture(scope="module")
def answers():
    with new_processes() as answers:
        yield lambda history, questions: answers(PRELUDE + history, questions)


def draw_call(family, random):
    return random.choice(family.calls).format(
        M=random.choice(family.spellings),
        value=random.choice(VALUES),
        spin=random.choice(["1/2", "1"]),
        order=random.choice([2, 3]),
    )


def smallest_case(answers, history, question):
    """Describe a changed answer, after dropping each call that the change does not need."""
    expected = answers([], [question])
    for call in list(history):
        if answers(shorter := [c for c in history if c != call], [question]) != expected:
            history = shorter
    found = answers(history, [question])
    return "\n".join([*history, question, "gives", *found, "and in a new process", *expected])


@pytest.mark.parametrize("name", long_except(FAMILIES, "walls"))
def test_an_answer_depends_on_the_question_alone(name, random, answers):
    """The history keeps its results, so that no cache loses them, and prints some of them."""
    family = FAMILIES[name]
    history = [
        f"kept{i} = {draw_call(family, random)}" + random.choice(["", f"; repr(kept{i})"])
        for i in range(CALLS)
    ]
    questions = [draw_call(family, random) for _ in range(QUESTIONS)]
    for index, found in enumerate(answers(history, questions)):
        *earlier, question = questions[: index + 1]
        if [found] != answers([], [question]):
            shown = [f"asked{i} = {call}; repr(asked{i})" for i, call in enumerate(earlier)]
            pytest.fail(smallest_case(answers, history + shown, question), pytrace=False)
