"""Pictures of potentials and motions."""

import pytest
from sage.all import SR, sin

from sage_conformal import SphericalMechanics, models

START = ((4, 2, 1), (0, 1, -1))


def test_the_force_centres_of_a3_form_a_cuboctahedron():
    picture = models.calogero("A3").spherical().plot_potential(g=1)
    points = [primitive for primitive in picture if type(primitive).__name__ == "Point"]
    edges = [
        primitive
        for primitive in picture
        if type(primitive).__name__ == "Line" and len(primitive) == 2
    ]
    assert sum(len(primitive.xdata) for primitive in points) == 12 and len(edges) == 24


def typed_sphere():
    t, u, pt, pu = SR.var("t u pt pu")
    return SphericalMechanics(pt**2 + (pu**2 + 1 / sin(2 * u) ** 2) / sin(t) ** 2, [t, u], [pt, pu])


def d3_path():
    return models.calogero("D3").spherical().trajectory(*START, duration=0.3, samples=100, g=1)


def d3_cubic():
    return (
        models.calogero("D3").spherical().multiplet(models.calogero("D3").liouville_integrals()[1])
    )


PICTURES = {
    "sphere": lambda: models.calogero("H3").spherical().plot_potential(g=1, view=(0, 0, 1)),
    "circle": lambda: models.calogero("G2").spherical().plot_potential(g_short=1, g_long=2),
    "typed circle": lambda: models.ttw(1.5).spherical().plot_potential(alpha=1, beta=2),
    "typed sphere": lambda: typed_sphere().plot_potential(),
    "plane": lambda: (
        models.calogero("A2").trajectory((5, 0, -5), (-2, 1, 1), duration=5, g=1).plot()
    ),
    "path": lambda: d3_path().plot(),
    "world lines": lambda: (
        models.calogero("B4", g=1).trajectory((1, 2, 4, 7), (0, 0, 0, -3)).plot()
    ),
    "values": lambda: d3_path().plot_values(
        {"J $": d3_cubic().bilinear_integral(0.5), "f": d3_cubic()[0.5]}
    ),
    "phases": lambda: d3_path().plot_rotated(d3_cubic()),
}


@pytest.mark.parametrize("name", PICTURES)
def test_pictures_render(name, tmp_path):
    from matplotlib.image import imread

    PICTURES[name]().save(str(tmp_path / "picture.png"))
    assert imread(tmp_path / "picture.png")[..., :3].std() > 0.02


@pytest.mark.parametrize("name, least", [("G2", 36), ("B3", 81), ("A1xA2", 16)])
def test_the_colour_scale_starts_at_the_least_value(name, least):
    """With g = 1, that is the squared number of mirrors."""
    figure = models.calogero(name).spherical().plot_potential(g=1).matplotlib()
    (scale,) = figure.axes[0].child_axes
    labels = [float(label.get_text()) for label in scale.get_yticklabels()]
    assert labels == sorted(labels) and labels[0] == pytest.approx(least, rel=0.01)
