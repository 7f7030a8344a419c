"""
Formulas printed in section IV and appendix C of Hakobyan, Lechtenfeld, Nersessian and
Saghatelian, "Invariants of the spherical sector in conformal mechanics".
"""

from sage.all import QQ, SR, cos, cot, sin, sqrt, tan

theta, phi, p_theta, p_phi, g = SR.var("theta phi p_theta p_phi g")
s, c = sin(theta), cos(theta)


def q(a, b):
    return QQ(a) / b


def in_theta(*coefficients):
    """Return the sum of the k-th coefficient times cos(2 k theta)."""
    return sum(a * cos(2 * k * theta) for k, a in enumerate(coefficients))


def in_phi(*coefficients):
    """Return the sum of the k-th coefficient times cos(4 k phi)."""
    return sum(a * cos(4 * k * phi) for k, a in enumerate(coefficients))


Z4 = (
    p_theta**2
    + p_phi**2 / s**2
    + 2
    * g**2
    / s**2
    * sum(
        1 / (cos(phi) + e * sin(phi)) ** 2
        + 1 / (cot(theta) + e * sin(phi)) ** 2
        + 1 / (cot(theta) + e * cos(phi)) ** 2
        for e in (1, -1)
    )
)

F_CUBIC = q(3, 2) * c * s**2 * sin(2 * phi)
F_QUARTIC = (sin(2 * theta) ** 2 + s**4 * sin(2 * phi) ** 2) / 4

J2_FREE = (
    in_phi(-11, 3) / 16 * p_theta**4
    - q(3, 4) * cot(theta) * sin(4 * phi) * p_theta**3 * p_phi
    - (in_phi(11, 9) / (8 * s**2) + q(9, 4) * sin(2 * phi) ** 2) * p_theta**2 * p_phi**2
    + q(3, 4) * cot(theta) ** 3 * sin(4 * phi) * p_theta * p_phi**3
    + (3 * c**4 * cos(4 * phi) + 21 * s**4 - 18 * s**2 - 11) / (16 * s**4) * p_phi**4
) / sqrt(6)

#: The paper has this factor in the denominator of K_1 once, where it belongs twice.
K1_FACTOR = 2 * s**2 * cos(2 * phi) + in_theta(1, 3)
K1_PRINTED = in_phi(
    in_theta(1021064, 365088, -223008, -183840, -61800) - 655360 / s**2,
    -in_theta(119258, 175774, 45096, 57723, -10242, 5607) / s**2,
    96 * in_theta(1370, 2327, 1542, 393) * s**2,
    768 * in_theta(25, 29) * s**6,
) / (2**14 * sqrt(6) * cos(2 * phi) ** 2 * (c**2 - s**2 * cos(phi) ** 2) ** 2 * K1_FACTOR)

_WALLS = in_theta(19, 28, 17) - 8 * s**4 * cos(4 * phi)
K2 = (
    3
    * cot(theta)
    * tan(2 * phi)
    / (8 * sqrt(6) * s**2 * _WALLS**2)
    * in_phi(
        in_theta(5042, 35022, 9992, 13779, 1350, 351),
        -64 * in_theta(962, 1071, 702, 81) * s**4,
        -13824 * s**8 * c**2,
    )
)
K3 = (
    in_theta(
        -in_phi(1087746, -1625907, 46158, 483),
        72 * in_phi(546, 10587, -898, 5),
        36 * in_phi(6686, 1931, -430, 5),
        24 * in_phi(3898, -1569, -282, 1),
        162 * (13 * sin(2 * phi) + sin(6 * phi)) ** 2,
    )
    + 262144 * in_phi(5, -4) / s**2
    - 32768 * in_phi(11, -3) / s**4
) / (16 * sqrt(6) * cos(2 * phi) ** 2 * _WALLS**2)
K4 = -in_phi(
    in_theta(
        34904741074,
        62158979032,
        46026533130,
        27521060688,
        12943186248,
        4533912336,
        1033949913,
        -11388780,
        -94673178,
        -31001292,
        -6738147,
    )
    / s**4,
    -in_theta(
        4163058670,
        9941103400,
        11541549238,
        10411072176,
        8259070392,
        4658511600,
        1965778311,
        569460204,
        67528026,
        -29495988,
        -8028477,
    )
    / s**4,
    64
    * in_theta(
        197597863, 335698872, 204278376, 100740648, 30799596, 3629304, 515160, -649944, -194643
    ),
    -384 * s**4 * in_theta(8174886, 16777208, 15290507, 10272396, 4824234, 2019708, 312741),
    -384 * 32 * s**8 * in_theta(166129, 290832, 188916, 81648, 13851),
    -384 * 768 * s**12 * in_theta(617, 828, 243),
) / (64 * sqrt(6) * (in_theta(35, 60, 33) * cos(2 * phi) - 8 * s**4 * cos(6 * phi)) ** 4)

J12_LEADING = (
    -q(3, 32) * sin(2 * phi) ** 2 * p_theta**6
    - q(3, 16) * cot(theta) * sin(4 * phi) * p_theta**5 * p_phi
    - 3 / (128 * s**2) * in_phi(6 * c**2, in_theta(13, -3)) * p_theta**4 * p_phi**2
    + q(3, 2) * cot(theta) * sin(4 * phi) * p_theta**3 * p_phi**3
    - 3
    / (128 * s**4)
    * in_phi(22 * s**4 + 6 * cos(2 * theta), -in_theta(43, -53) * c**2)
    * p_theta**2
    * p_phi**4
    - 3 / (32 * s**5) * in_theta(7, -9) * c**3 * sin(4 * phi) * p_theta * p_phi**5
    - 3
    * c**2
    / (128 * s**6)
    * (in_phi(5, 11) * s**2 + (2 - 9 * cos(2 * theta) * s**2) * in_phi(1, -1))
    * p_phi**6
)
J32_LEADING = (
    -q(9, 32) * sin(2 * phi) ** 2 * p_theta**6
    - q(9, 16) * cot(theta) * sin(4 * phi) * p_theta**5 * p_phi
    - q(9, 64) * (in_phi(3, 5) / s**2 + 10 * sin(2 * phi) ** 2) * p_theta**4 * p_phi**2
    - 9 / (64 * s**4) * in_phi(10 * s**2 - 5 * s**4 + 3, 5 * c**4) * p_theta**2 * p_phi**4
    + q(9, 16) * cot(theta) ** 5 * sin(4 * phi) * p_theta * p_phi**5
    + 9 * c**2 / (64 * s**6) * in_phi(-6 * s**2 - s**4 - 1, c**4) * p_phi**6
)
