"""Branches of equilibria along one parameter, with their stability and their special points."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from shallows.analysis.tipping.continuation.arclength import LONGEST_STEP, Curve, Lost, Point
from shallows.analysis.tipping.continuation.coordinates import Community
from shallows.analysis.tipping.ranges import Range
from shallows.analysis.tipping.thresholds import Threshold
from shallows.core.protocol import Batch, Equilibria

#: A new branch starts with its newcomer at this share of its scale.
_NEWCOMER = 1e-5
_MOST_BRANCHES = 40


@dataclass(frozen=True)
class Special:
    """A threshold, and where on which branch it lies."""

    threshold: Threshold
    community: Community
    place: np.ndarray

    @property
    def position(self) -> np.ndarray:
        return np.append(self.community.vectors(self.place[None])[0] / self.community.scale, self.place[-1])


@dataclass(frozen=True)
class Branch:
    community: Community
    places: np.ndarray
    #: The growth rate of the worst small disturbance; the equilibrium is stable where it is negative.
    growth: np.ndarray


@dataclass
class Diagram:
    branches: list[Branch] = field(default_factory=list)
    specials: list[Special] = field(default_factory=list)
    #: False if a branch had to be given up.
    complete: bool = True


def diagram(
    equilibria: Equilibria,
    member: Batch,
    along: Range,
    values: np.ndarray,
    vectors: np.ndarray,
    *,
    partial: bool = True,
) -> Diagram:
    """All branches that pass near the given equilibria, and all that split off from those.

    An influx keeps a population from zero, which rounds its transcritical point off: into a fold,
    or into no point at all. The same model without influx shows which is which.
    Unless a `partial` diagram is of use, the work ends at the first branch that is lost.
    """
    seen = np.abs(vectors).max(axis=0, initial=0)
    for population in np.unique(equilibria.owners[equilibria.owners >= 0]):
        seen[equilibria.owners == population] = seen[equilibria.owners == population].max()
    scale = np.where(seen > 0.05 * equilibria.scale, seen, equilibria.scale)
    everyone = Community(equilibria, member, (along,), scale, (True,) * len(equilibria.influx))
    found = _trace(everyone, along.share(values), vectors, partial)
    influxes = [path for paths in equilibria.influx for path in paths]
    if not influxes or not (found.complete or partial):
        return found

    closed = replace(everyone, member=member.setting(dict.fromkeys(influxes, 0.0)))
    exact = _trace(closed, along.share(values), vectors).specials
    unmatched = [special for special in exact if special.threshold.kind == "transcritical"]
    for index, special in enumerate(found.specials):
        nearest = min(
            exact, key=lambda each: float(np.linalg.norm(each.position - special.position)), default=None
        )
        if nearest is None or nearest.threshold.kind != "transcritical":
            continue
        if (nearest.threshold.effect, nearest.threshold.above) == ("recovery", special.threshold.above):
            rounded = replace(nearest.threshold, value=special.threshold.value)
            found.specials[index] = replace(nearest, threshold=rounded)
            unmatched = [each for each in unmatched if each is not nearest]
    found.specials += [replace(each, threshold=each.threshold.gradual()) for each in unmatched]
    return found


def _trace(everyone: Community, shares: np.ndarray, vectors: np.ndarray, partial: bool = True) -> Diagram:
    found = Diagram()
    seeds = _seeds(everyone, shares, vectors)
    while seeds and len(found.branches) < _MOST_BRANCHES and (found.complete or partial):
        community, guess, across = seeds.pop()
        if _is_known(found, community, guess):
            continue
        curve = Curve(community.residual, tolerance=1e-7 if community.equilibria.yearly else 1e-9)
        try:
            start = curve.correct(guess, across, iterations=25, reach=0.1)
        except Lost:
            continue
        inside = -1e-9 <= start.place[-1] <= 1 + 1e-9 and community.is_possible(start.place)
        if (
            not inside
            or community.leaving(start.place) is not None
            or _is_known(found, community, start.place)
        ):
            continue
        points, whole = walk(curve, community, start)
        found.complete &= whole
        seeds += _examine(found, curve, community, points)
    found.specials = _without_ripples(found.specials)
    return found


Seed = tuple[Community, np.ndarray, np.ndarray]


def _seeds(everyone: Community, shares: np.ndarray, vectors: np.ndarray) -> list[Seed]:
    seeds = []
    for share, vector, sizes in zip(shares, vectors, everyone.sizes(vectors), strict=True):
        present = tuple(bool(size > 5e-3 or everyone.fed(i)) for i, size in enumerate(sizes))
        community = replace(everyone, present=present)
        place = community.place(vector, share)
        seeds.append((community, place, np.eye(len(place))[-1]))
    return seeds


def _is_known(found: Diagram, community: Community, place: np.ndarray) -> bool:
    return any(b.community.present == community.present and is_near(b.places, place) for b in found.branches)


def is_near(line: np.ndarray, place: np.ndarray, distance: float = 0.004) -> bool:
    """Whether a place lies on the line through some points."""
    starts, chords = line[:-1], np.diff(line, axis=0)
    along = np.clip(
        np.sum((place - starts) * chords, axis=1) / np.maximum(np.sum(chords**2, axis=1), 1e-300), 0, 1
    )
    return bool(
        np.abs(np.vstack([starts + along[:, None] * chords, line[:1]]) - place).max(axis=1).min() < distance
    )


def walk(curve: Curve, community: Community, start: Point) -> tuple[list[Point], bool]:
    """The points of a curve both ways from a start, in order, and whether both ends were reached."""
    sides: list[list[Point]] = [[], []]
    whole = True
    for sign, side in zip((-1, 1), sides, strict=True):
        furthest = 0.0
        try:
            for point in _inside(curve, community, replace(start, tangent=sign * start.tangent)):
                side.append(replace(point, tangent=sign * point.tangent))
                distance = np.abs(point.place - start.place).max()
                furthest = max(furthest, distance)
                back = furthest > 2 * LONGEST_STEP and distance < 0.6 * LONGEST_STEP
                if back and side[-1].tangent @ start.tangent > 0.9:  # a closed loop
                    return [start, *side][::sign], whole
        except Lost:
            whole = False
    return [*sides[0][::-1], start, *sides[1]], whole


def _inside(curve: Curve, community: Community, point: Point) -> Iterator[Point]:
    """Up to the edge of a range, or to where a population leaves."""
    first_share = len(community.free)
    for ahead in curve.follow(point):
        beyond = np.abs(ahead.place[first_share:] - 0.5)
        if beyond.max() > 0.5:
            index = first_share + int(beyond.argmax())
            edge, chord = float(ahead.place[index] > 0.5), ahead.place - point.place
            if abs(point.place[index] - edge) > 1e-9:
                guess = point.place + chord * (edge - point.place[index]) / chord[index]
                yield curve.correct(guess, np.eye(len(guess))[index] * np.sign(chord[index]))
            return
        if not community.is_possible(ahead.place):
            return
        yield (point := ahead)
        if community.leaving(ahead.place) is not None:
            return


def _examine(found: Diagram, curve: Curve, community: Community, points: list[Point]) -> list[Seed]:
    """Add a branch and its special points to the diagram, and return the starts of its offshoots."""

    def eigenvalues(point: Point) -> np.ndarray:
        return community.eigenvalues(point.place, point.jacobian)

    def rates(places: np.ndarray) -> np.ndarray:
        return (
            np.array([community.invasion_rate(places, j) for j in community.absent])
            .reshape(-1, len(places))
            .T
        )

    spectra, invasions = [eigenvalues(point) for point in points], rates(np.array([p.place for p in points]))
    growth = np.maximum(community.growth(np.array(spectra)), invasions.max(axis=1, initial=-np.inf))
    hopf = [community.hopf_test(spectrum) for spectrum in spectra]
    places, growths, seeds = [points[0].place], [growth[0]], []
    for index, (one, other) in enumerate(pairwise(points)):
        # Only a point that bounds a stable stretch is a threshold that a lake can meet.
        matters, forward = (growth[index] < 0) != (growth[index + 1] < 0), growth[index] < 0
        specials = []
        if matters and one.tangent[-1] * other.tangent[-1] < 0:
            point = curve.locate(one, other, lambda point: point.tangent[-1])
            specials.append(_fold(community, point, *((one, other) if forward else (other, one))))
        elif matters and hopf[index] * hopf[index + 1] < 0:
            point = curve.locate(one, other, lambda point: community.hopf_test(eigenvalues(point)))
            above = (other.place[-1] > one.place[-1]) == forward
            specials.append(_special(community, point, "hopf", "cycles", above, None))
        for column in np.flatnonzero((invasions[index] < 0) != (invasions[index + 1] < 0)):
            point = curve.locate(one, other, lambda point, column=column: rates(point.place[None])[0, column])  # type: ignore[misc]
            seeds.append(seed := _offshoot(community, point, community.absent[column]))
            above = (other.place[-1] > one.place[-1]) == (invasions[index, column] < 0)
            if matters and not specials:
                specials.append(_invasion(community, point, seed, community.absent[column], above))
        found.specials += specials
        places += [special.place for special in specials] + [other.place]
        growths += [0.0] * len(specials) + [growth[index + 1]]
    found.branches.append(Branch(community, np.array(places), np.array(growths)))

    for end in (points[0].place, points[-1].place):
        if (leaver := community.leaving(end)) is not None:
            rest = community.where(leaver, False)
            place = rest.place(community.vectors(end[None])[0], end[-1])
            seeds.append((rest, place, np.eye(len(place))[-1]))
    return seeds


def _special(
    community: Community, point: Point, kind: str, effect: str, above: bool, population: int | None
) -> Special:
    value = float(community.ranges[0].value(point.place[-1]))
    return Special(Threshold(kind, value, effect, bool(above), population), community, point.place)


def _fold(community: Community, point: Point, stable: Point, unstable: Point) -> Special:
    """Beyond a fold, the lake goes on the way that its branch was turning."""
    before, after = community.sizes(community.vectors(np.array([stable.place, unstable.place])))
    change = after - before
    # Where one population gives way to another, the fold is the collapse of the first.
    falling = change < -0.2 * np.abs(change).max(initial=0)
    population = int(change.argmin() if falling.any() else change.argmax()) if len(change) else None
    effect = "jump" if population is None else "collapse" if change[population] < 0 else "recovery"
    above = stable.tangent[-1] * (stable.tangent @ (unstable.place - stable.place)) > 0
    return _special(community, point, "fold", effect, above, population)


def _offshoot(community: Community, point: Point, population: int) -> Seed:
    """The start of the branch on which an invader is present."""
    values, vectors = np.linalg.eig(community.invasion(point.place[None], population)[0])
    mixture = np.abs(vectors[:, values.real.argmax()])
    own, vector = community.equilibria.owners == population, community.vectors(point.place[None])[0]
    vector[own] = _NEWCOMER * mixture / (mixture / community.scale[own]).max()
    joined = community.where(population, True)
    return joined, joined.place(vector, point.place[-1]), np.append(own[joined.free], False).astype(float)


def _invasion(community: Community, point: Point, seed: Seed, population: int, above: bool) -> Special:
    """If the invader's branch leans back over the range where it cannot invade, it comes with a jump."""
    special = _special(community, point, "transcritical", "recovery", above, population)
    try:
        leaning = Curve(seed[0].residual, tolerance=1e-7).correct(seed[1] + 0.1 * seed[2], seed[2]).place[-1]
    except Lost:
        return special
    return (
        replace(special, threshold=special.threshold.gradual())
        if (leaning > point.place[-1]) == above
        else special
    )


def _without_ripples(specials: list[Special]) -> list[Special]:
    """A kink in a model can make one fold look like three, or a smooth stretch like two."""
    kept: list[Special] = []
    for special in specials:
        last = kept[-1] if kept else None
        close = (
            last is not None
            and abs(last.place[-1] - special.place[-1]) < 1e-4
            and last.community is special.community
        )
        if (
            last
            and close
            and last.threshold.kind == special.threshold.kind == "fold"
            and np.abs(last.place - special.place).max() < LONGEST_STEP
        ):
            kept.pop()
        else:
            kept.append(special)
    return kept
