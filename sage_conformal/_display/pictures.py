"""Sage graphics of potentials and motions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, cycle
from typing import Any

import numpy
from sage.plot.circle import circle
from sage.plot.density_plot import DensityPlot
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.text import text

from .._numerics.angular_view import AngularView, angular_view, why_no_sphere
from .._spaces.functions.point_arguments import Scope

_WALL, _CENTRE, _PATH = "#30343f", "#c1272d", "#d95f02"
_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DEFAULT_VIEW = (0.85, 0.42, 0.55)
_PIXELS = 500
#: The quantiles of the potential that are labelled on the colour scale.
_TICKS = (0, 0.25, 0.5, 0.75, 0.9, 0.99)
#: The label of each colour scale, and its options for Matplotlib.
_POTENTIAL = r"$\mathcal{I}$ at rest", {"cmap": "Blues", "vmin": -0.05, "vmax": 1.5}
_AMPLITUDE = r"$\psi / \max |\psi|$", {"cmap": "RdBu_r", "vmin": -0.1, "vmax": 1.1}


def _line(xs: Any, ys: Any, **options: Any) -> Any:
    return line2d(numpy.column_stack([xs, ys]).tolist(), **options)


def _undistorted(picture: Any) -> Any:
    picture.set_aspect_ratio(1)
    picture.axes(False)
    return picture


def _shaded_by_quantile(potential: Any, reach: float = 1) -> Any:
    """Shade a square array of values by their quantiles, since they diverge at the walls."""
    finite = numpy.sort(potential[numpy.isfinite(potential)].round(9))
    ranks = numpy.searchsorted(finite, numpy.nan_to_num(potential, nan=numpy.inf).round(9))
    shade = numpy.where(numpy.isnan(potential), numpy.nan, ranks / max(len(finite), 1))
    ticks = {}
    for quantile in _TICKS if len(finite) else ():
        value = finite[int(quantile * (len(finite) - 1))]
        ticks[numpy.searchsorted(finite, value) / len(finite)] = f"{float(f'{value + 0:.3g}'):g}"
    picture = Graphics()
    picture.add_primitive(_Shading(shade, reach, ticks, _POTENTIAL))
    return picture


def _shaded_by_sign(values: Any) -> Any:
    """Shade a square array of values by their signs and their sizes relative to the largest."""
    shade = (1 + values / (numpy.nanmax(abs(values)) or 1)) / 2
    picture = Graphics()
    picture.add_primitive(_Shading(shade, 1, {0: "-1", 0.5: "0", 1: "1"}, _AMPLITUDE))
    return picture


def _drawable_view(scope: Scope, parameters: Mapping[str, Any]) -> AngularView:
    angular = angular_view(scope, parameters)
    if angular.dimension not in (2, 3):
        raise ValueError(
            f"only a circle or a sphere can be drawn, and this system has {angular.dimension} "
            "dimensions"
        )
    return angular


def plot_potential(scope: Scope, parameters: Mapping[str, Any], view: Any = None) -> Any:
    if (angular := _drawable_view(scope, parameters)).dimension == 2:
        return _potential_on_circle(angular)
    return _potential_on_sphere(angular, _camera(_DEFAULT_VIEW if view is None else view))


def plot_wave_function(scope: Scope, psi: Callable[[list[Any]], Any], view: Any = None) -> Any:
    """
    Draw a wave function ``psi``, which takes a list of arrays of the coordinates.

    A sphere is shaded by the values. On a circle, the value is drawn as a radial displacement.
    """
    angular = _drawable_view(scope, {})

    def values(directions: Any) -> Any:
        return psi(list(angular.coordinates(directions).values()))

    if angular.dimension == 3:
        camera = _camera(_DEFAULT_VIEW if view is None else view)
        return _undistorted(_visible_hemisphere(angular, camera, _shaded_by_sign, values))
    found = values(directions := _directions())
    curve = _line(*directions * (1 + found / (2 * abs(found).max() or 1)), color=_PATH, thickness=2)
    return _undistorted(circle((0, 0), 1, color=_WALL) + _wall_rays(angular, 1.6) + curve)


def plot_levels(levels: Sequence[tuple[int, float, int]]) -> Any:
    """Draw a level diagram, with a dash for each state, from triples (l, energy, degeneracy)."""
    picture, widest = Graphics(), max(count for _, _, count in levels)
    for number, energy, count in levels:
        for k in range(count):
            picture += line2d(
                [(k + 0.6, energy), (k + 1.4, energy)], color=_PALETTE[0], thickness=2
            )
        label = {"horizontal_alignment": "left", "color": _WALL, "fontsize": 9}
        picture += text(f"$l = {number}$", (count + 0.45, energy), **label)
    headroom = (picture.ymax() - picture.ymin()) / 20  # for the highest label
    picture.set_axes_range(xmin=0.5, xmax=widest * 1.1 + 0.9, ymax=picture.ymax() + headroom)
    picture.axes_labels(["states", r"eigenvalue of $\mathcal{I}$"])
    picture.axes_labels_size(1.1)
    ticks = list(range(1, widest + 1, 1 + widest // 20))
    picture._set_extra_kwds({"frame": True, "axes": False, "ticks": [ticks, None]})
    return picture


def _directions(count: int = 2000) -> Any:
    angles = numpy.linspace(0, 2 * numpy.pi, count) + 1e-4
    return numpy.array([numpy.cos(angles), numpy.sin(angles)])


def _wall_rays(angular: AngularView, length: float) -> Any:
    directions, picture = _directions(), Graphics()
    for wall in angular.walls(directions):
        for index in numpy.flatnonzero(wall[:-1] * wall[1:] <= 0):
            picture += line2d(
                [(0, 0), (length * directions[:, index]).tolist()], color=_WALL, thickness=1.2
            )
    return picture


def _potential_on_circle(angular: AngularView) -> Any:
    """Draw a potential on the unit circle, with its height above a low value pointing outwards."""
    directions = _directions()
    potential = angular.potential(directions)
    low, high = numpy.quantile(potential[numpy.isfinite(potential)], [0.01, 0.8])

    def height(values: Any) -> Any:
        return 1.1 + 0.7 * numpy.clip((values - low) / ((high - low) or 1), 0, 1)

    across, up = numpy.meshgrid(*[numpy.linspace(-1.8, 1.8, _PIXELS)] * 2)
    turns = numpy.arctan2(up, across) % (2 * numpy.pi) / (2 * numpy.pi)
    values, radii = potential[(turns * (len(potential) - 1)).astype(int)], numpy.hypot(across, up)
    picture = _shaded_by_quantile(
        numpy.where((radii >= 1) & (radii <= height(values)), values, numpy.nan), 1.8
    )
    picture += _line(
        *directions * numpy.nan_to_num(height(potential), nan=1), color=_WALL, thickness=0.6
    )
    picture += circle((0, 0), 1, color=_WALL) + _wall_rays(angular, 1.9)
    if len(centres := angular.force_centres()):
        picture += point2d(centres.tolist(), color=_CENTRE, size=45, zorder=10)
    return _undistorted(picture)


def _camera(view: Any) -> Any:
    """Return the directions to the right, upwards, and towards the viewer."""
    towards = numpy.array([] if isinstance(view, str) else [float(entry) for entry in view])
    if towards.shape != (3,) or not towards.any():
        raise ValueError("the view must be a nonzero vector with three components")
    towards /= numpy.linalg.norm(towards)
    right = numpy.cross([0, 0, 1] if abs(towards[2]) < 0.99 else [0, 1, 0], towards)
    right /= numpy.linalg.norm(right)
    return numpy.array([right, numpy.cross(towards, right), towards])


def _visible_hemisphere(
    angular: AngularView, camera: Any, shaded: Callable[[Any], Any], values: Callable[[Any], Any]
) -> Any:
    """
    Draw the hemisphere that faces the camera, with the walls on it.

    The function ``values`` is evaluated at the visible directions, and ``shaded`` turns the
    resulting array into a picture.
    """
    from contourpy import contour_generator

    across, up = numpy.meshgrid(*[numpy.linspace(-1, 1, _PIXELS)] * 2)
    depth = numpy.sqrt(numpy.clip(1 - across**2 - up**2, 0, None))
    directions = numpy.tensordot(camera.T, [across, up, depth], 1)
    outside = across**2 + up**2 > 1
    picture = shaded(numpy.where(outside, numpy.nan, values(directions)))
    picture += circle((0, 0), 1, color=_WALL)
    for wall in angular.walls(directions):
        for points in contour_generator(
            across, up, numpy.ma.masked_where(outside, wall), line_type="Separate"
        ).lines(0):
            picture += line2d(points.tolist(), color=_WALL, thickness=1.2)
    return picture


def _potential_on_sphere(angular: AngularView, camera: Any, with_polyhedron: bool = True) -> Any:
    """
    Draw a potential on the sphere, darker where it is higher, and mark the force centres.

    With ``with_polyhedron``, nearest force centres are joined by edges.
    """
    picture = _visible_hemisphere(angular, camera, _shaded_by_quantile, angular.potential)
    centres = angular.force_centres().reshape(-1, 3) @ camera.T
    if len(centres):
        picture += point2d(
            centres[centres[:, 2] >= 0, :2].tolist(), color=_CENTRE, size=60, zorder=10
        )
    if len(centres) and with_polyhedron:
        picture += point2d(
            centres[centres[:, 2] < 0, :2].tolist(), color=_CENTRE, size=25, alpha=0.4, zorder=9
        )
        pairs = [(numpy.linalg.norm(a - b), a, b) for a, b in combinations(centres, 2)]
        shortest = min(distance for distance, _, _ in pairs)
        for distance, a, b in pairs:
            if distance < 1.01 * shortest:
                style = {"thickness": 1.8} if a[2] + b[2] >= 0 else {"linestyle": ":", "alpha": 0.6}
                picture += line2d(
                    [a[:2].tolist(), b[:2].tolist()], color=_CENTRE, zorder=8, **style
                )
    return _undistorted(picture)


class _Shading(DensityPlot):
    """A density plot with a colour scale. It leaves undefined values blank, and lines visible."""

    look = _POTENTIAL  # for the pictures that were stored without one

    def __init__(
        self, shade: Any, reach: float, ticks: Mapping[float, str], look: tuple[str, Any]
    ) -> None:
        super().__init__(shade, (-reach, reach), (-reach, reach), {"plot_points": _PIXELS})
        self.ticks, self.look = ticks, look

    def _render_on_subplot(self, subplot: Any) -> None:
        extent, (label, style) = (*self.xrange, *self.yrange), self.look
        subplot.imshow(self.xy_data_array, origin="lower", extent=extent, **style)
        scale = subplot.inset_axes([1.04, 0.1, 0.04, 0.8])
        ramp = numpy.linspace(0, 1, 256)[:, None]
        scale.imshow(ramp, origin="lower", extent=(0, 1, 0, 1), aspect="auto", **style)
        scale.set(xticks=[], yticks=list(self.ticks), yticklabels=list(self.ticks.values()))
        scale.set_ylabel(label)
        scale.yaxis.tick_right()
        scale.yaxis.set_label_position("right")


def plot_path(scope: Scope, parameters: Mapping[str, Any], times: Any, coordinates: Any) -> Any:
    """
    Draw a trajectory in the plane, or projected to the sphere in three dimensions. For any other
    system, draw the coordinates against time.
    """
    space = scope.space
    if space.dimension not in (2, 3) or why_no_sphere(space):
        names = [variable.name for variable in space.chart.coordinates]
        return plot_series(times, dict(zip(names, coordinates, strict=True)), is_relative=False)
    angular = angular_view(scope, parameters)
    points = angular.cartesian(coordinates)
    if angular.dimension == 2:
        picture = _wall_rays(angular, 1.1 * numpy.linalg.norm(points, axis=0).max())
    else:
        points = points / numpy.linalg.norm(points, axis=0)
        camera = _camera(points.mean(axis=1) + 1e-9)
        picture, points = (
            _potential_on_sphere(angular, camera, with_polyhedron=False),
            camera @ points,
        )
    picture += _line(points[0], points[1], color=_PATH, thickness=1.2, zorder=11)
    return _undistorted(
        picture + point2d([points[:2, 0].tolist()], color=_PATH, size=40, zorder=12)
    )


def _plot_against_time(curves: Sequence[Any], vertical: str) -> Any:
    picture = sum(curves, Graphics())
    picture.axes_labels(["time", vertical])
    picture.axes_labels_size(1.1)
    picture.set_legend_options(loc="center left", bbox_to_anchor=(1, 0.5), shadow=False)
    picture._set_extra_kwds({"frame": True, "axes": False})
    return picture


def plot_series(times: Any, series: Mapping[str, Any], is_relative: bool = True) -> Any:
    """Draw named arrays against time; with ``is_relative``, each scaled by its largest size."""
    curves = []
    styles = cycle(("-", "--", "-.", ":"))
    for (name, values), color, style in zip(series.items(), cycle(_PALETTE), styles):
        if numpy.iscomplexobj(values):
            raise ValueError(f"{name} has complex values, which cannot be drawn as a curve")
        scale = (numpy.abs(values).max() or 1) if is_relative else 1
        label = name.replace("$", r"\$")
        curves.append(
            _line(
                times, values / scale, color=color, linestyle=style, thickness=2, legend_label=label
            )
        )
    picture = _plot_against_time(
        curves, "value / largest absolute value" if is_relative else "value"
    )
    if is_relative:  # include zero, or constant curves are magnified to their rounding errors
        picture.set_axes_range(ymin=min(picture.ymin(), 0), ymax=max(picture.ymax(), 0))
    return picture


def plot_phases(times: Any, curves: Mapping[Any, tuple[Any, float]]) -> Any:
    """
    Draw the phase of each rotated coefficient against time, and its predicted phase as dots.

    The mapping ``curves`` gives the complex values and the frequency for each projection m.
    """
    drawn = []
    sparse = times[:: max(len(times) // 12, 1)]
    for (m, (values, frequency)), color in zip(curves.items(), cycle(_PALETTE)):
        phase = numpy.unwrap(numpy.angle(values))
        drawn.append(
            _line(times, phase - phase[0], color=color, thickness=1.5, legend_label=f"m = {m}")
        )
        drawn.append(
            point2d(numpy.column_stack([sparse, sparse * frequency]).tolist(), color=color, size=25)
        )
    return _plot_against_time(drawn, "phase")
