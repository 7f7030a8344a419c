r"""
Representations of `so(3)`: spin modules, Wigner's `d(\pi/2)`, Clebsch-Gordan coefficients.

A spin or a projection may be ``3/2``, ``1.5``, ``"3/2"`` or any other form of that number.
"""

from .spin_module import SpinModule
from .tensor_product import SpinTensorProduct
from .wigner import clebsch_gordan, wigner_d

__all__ = ["SpinModule", "SpinTensorProduct", "clebsch_gordan", "wigner_d"]


def __dir__() -> list[str]:
    return __all__
