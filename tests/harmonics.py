"""Spherical harmonics from SciPy, and the real basis from its definition, as oracles."""

import numpy as np
import pytest
import sympy
from scipy import special


def sph_harm_y(l, m, theta, phi):
    if hasattr(special, "sph_harm_y"):  # From SciPy 1.15.
        return special.sph_harm_y(l, m, theta, phi)
    if l > 85:
        pytest.skip("before SciPy 1.15, harmonics of this degree overflow")
    return special.sph_harm(m, l, phi, theta)


def harmonics(l, points, real=False):
    """Return Y[..., m] or S[..., m] in the directions of points[..., 3]."""
    x, y, z = np.moveaxis(np.asarray(points, dtype=float), -1, 0)
    theta, phi = np.arctan2(np.hypot(x, y), z)[..., None], np.arctan2(y, x)[..., None]
    m = np.arange(-l, l + 1)
    if not real:
        return sph_harm_y(l, m, theta, phi)
    upper = sph_harm_y(l, abs(m), theta, phi) * (-1.0) ** m * np.where(m, np.sqrt(2), 1)
    return np.where(m < 0, upper.imag, upper.real)


def real_in_complex(m):
    """Return S_m as {m': the coefficient of Y_m'}."""
    root, mu = sympy.sqrt(2), abs(m)
    if m > 0:
        return {-mu: 1 / root, mu: (-1) ** mu / root}
    return {-mu: sympy.I / root, mu: -sympy.I * (-1) ** mu / root} if m else {0: sympy.S.One}
