"""
Integrals as solutions of linear equations in an ansatz.

``base`` defines the ansatz and solves it. Its three families of trial functions are in
``common_denominator``, ``simple_fractions`` and ``direct``. Where the jets give a bound,
``killing`` finds the top part of an integral, and ``lifting`` adds the lower parts.
"""
