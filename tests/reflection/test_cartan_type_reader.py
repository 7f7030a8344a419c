"""Whatever is typed as a Cartan type gives a finite type, or an error that names a cause."""

from hypothesis import given, settings
from hypothesis import strategies as st
from messages import is_clear
from sage.all import CartanType, var

from sage_conformal._reflection.cartan_types import read_cartan_type, type_name

x1 = var("x1")
PIECES = st.sampled_from([*"ABDEFGHIZaix×_{}()~^-, 0123589", "I2(", "101", "٣", "\0"])  # noqa: RUF001
TYPES = st.recursive(
    st.lists(PIECES, max_size=7).map("".join)
    | st.from_regex(r"[A-I][1-9](x[A-I][1-9])?", fullmatch=True)
    | st.sampled_from([*"ABEI", None, True, 2.5, float("nan"), 10**30, b"A2", x1, {"A": 2}])
    | st.integers(-1, 9),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=4,
)


@settings(max_examples=600)
@given(TYPES)
def test_the_cartan_type_reader(value):
    try:
        factors = read_cartan_type(value)
    except (ValueError, TypeError) as error:
        assert is_clear(error)
        return
    assert read_cartan_type(type_name(factors)) == factors
    assert all(CartanType([letter, n]).is_finite() for letter, n in factors)
