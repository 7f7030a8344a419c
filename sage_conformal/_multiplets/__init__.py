"""Sections II and III of the paper: from an integral of H to integrals of I."""
