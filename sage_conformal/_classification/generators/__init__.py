"""Integrals order by order: minimal generators, centralizers and whole algebras."""
