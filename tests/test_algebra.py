"""The book's derivations, step by step, in SymPy."""

import pytest
import sympy as sp
from sympy import cos, pi, sin, sqrt, tan

x, xt, xr, w, tt, tr, z, s = sp.symbols("x x_t x_r omega theta_t theta_r z s", real=True)
yt, yr = sp.symbols("y_t y_r", negative=True)
L1, L2, lam, dt, dr, delta = sp.symbols("L_1 L_2 lambda d_t d_r Delta", positive=True)
A, B = (x - xt) ** 2 + yt**2, (xr - x) ** 2 + yr**2
DEFLECTION = sin(tr - w) - sin(tt + w)


def same(a, b):
    return sp.simplify(sp.expand((a - b).rewrite(sp.exp))) == 0


def test_sinc_pattern_from_the_current():
    argument = pi * L1 / lam * delta
    integral = sp.integrate(sp.exp(2 * pi * sp.I * s * delta / lam), (s, -L1 / 2, L1 / 2))
    assert same(integral, L1 * sin(argument) / argument)
    field = L2 * cos(tr) / (lam * dr) * integral
    sigma = 4 * pi * dr**2 * field**2
    power = 1 / (4 * pi * dt**2) * sigma / (4 * pi * dr**2) * lam**2 / (4 * pi)
    assert same(power, (L1 * L2 / (4 * pi * dt * dr) * cos(tr) * sin(argument) / argument) ** 2)


def test_main_lobe_value():
    argument = (pi * L1 / lam * delta).subs(delta, lam / (2 * L1))
    assert (sin(argument) / argument) ** 2 == 4 / pi**2


def test_proposition_1_algebra():
    (root,) = sp.solve((x - xt) / -yt - (xr - x) / -yr, x)
    assert sp.cancel(root - (xt + yt / (yt + yr) * (xr - xt))) == 0
    slope = sp.diff((xr - x) / sqrt(B) - (x - xt) / sqrt(A), x)
    assert sp.simplify(slope + yr**2 / B / sqrt(B) + yt**2 / A / sqrt(A)) == 0


def test_lemma_1_algebra():
    t, r = xt**2 + yt**2, xr**2 + yr**2
    cubic = (
        3 * x**3 - (5 * xt + 4 * xr) * x**2 + (r + 2 * t + 6 * xt * xr) * x - (r * xt + 2 * t * xr)
    )
    assert sp.expand(sp.diff(A * B**2, x) - 2 * B * cubic) == 0


def test_array_factor_is_log_concave():
    assert sp.simplify(sp.diff(sp.log(sin(z) ** 2 / z**2), z, 2) - 2 / z**2 + 2 / sin(z) ** 2) == 0


def test_lemma_2_algebra():
    bearing = (xr - x) / -yr  # tan θr
    assert sp.diff(bearing, xr).is_positive
    assert sp.diff(bearing, yr).subs(xr, x + dt).is_positive
    assert sp.simplify(bearing.subs(xr, x - yr * tan(tr)) - tan(tr)) == 0
    assert sp.simplify(bearing.subs(yr, -(xr - x) / tan(tr)) - tan(tr)) == 0


def test_proposition_2_algebra():
    mean, best = (tt + tr) / 2, (tr - tt) / 2
    assert same(DEFLECTION, 2 * cos(mean) * sin(best - w))
    assert same(sin(tr) - sin(tt), 2 * cos(mean) * sin(best))
    assert same(cos(tr) + cos(tt), 2 * cos(mean) * cos(best))
    assert same(((sin(tr) - sin(tt)) ** 2 + (cos(tr) + cos(tt)) ** 2) / 4, cos(tr - best) ** 2)


@pytest.mark.parametrize(("angle", "term"), [(tr, tan(tr) * sin(w)), (-tt, -tan(tt) * sin(w))])
def test_lemma_3_algebra(angle, term):
    # The distance from (s, 0) to the ray through the plate's right end must be half a width.
    distance = (s - L1 / 2 * cos(w)) * cos(angle) - L1 / 2 * sin(w) * sin(angle)
    spacing = L1 / 2 * (cos(w) + term + 1 / cos(angle))
    assert sp.simplify(distance.subs(s, spacing) - L1 / 2) == 0


def test_shadow_test_is_linear_in_the_viewpoint():
    ax, ay, bx, by, vx, vy = sp.symbols("a_x a_y b_x b_y v_x v_y")
    assert sp.Poly((ay - vy) * (bx - vx) - (ax - vx) * (by - vy), vx, vy).total_degree() == 1


def test_balanced_turn_algebra():
    along, across = sin(tr) + sin(z) - 2 * sin(tt), cos(tr) + cos(z) + 2 * cos(tt)
    assert same(DEFLECTION + DEFLECTION.subs(tr, z), along * cos(w) - across * sin(w))


def test_path_loss_cubic_algebra():
    cubic = 2 * x**3 - 3 * xr * x**2 + (xr**2 + yr**2 + yt**2) * x - yt**2 * xr
    assert sp.expand(sp.diff(A * B, x).subs(xt, 0) - 2 * cubic) == 0


def test_second_derivative_along_a_step():
    a, b, *g = sp.symbols("a b G_0 G_1 G_2")
    bearing, distance = sp.atan(a * s / (1 + b * s)), dr * sqrt((a * s) ** 2 + (1 + b * s) ** 2)
    amplitude = (g[0] + g[1] * bearing + g[2] * bearing**2 / 2) / distance
    claimed = ((g[2] - g[0]) * a**2 - 4 * g[1] * a * b + 2 * g[0] * b**2) / dr
    assert sp.expand(sp.diff(amplitude, s, 2).subs(s, 0) - claimed) == 0
    assert sp.maximum(s * (1 - s) ** 2, s, sp.Interval(0, 1)) == sp.Rational(4, 27)


def test_formula_against_a_mirror_algebra():
    formula, mirror = (
        (L1 * L2 * cos(tr) / (4 * pi * dt * dr)) ** 2,
        (lam / (4 * pi * (dt + dr))) ** 2,
    )
    assert sp.cancel(formula / mirror - (L1 * L2 * cos(tr) / (lam * dt * dr / (dt + dr))) ** 2) == 0
