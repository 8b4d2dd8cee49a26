"""What a finding is a change of, and how large it is."""

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.findings import SHOCK, Found
from rpbench.temporal.views import View
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.geometry import gap, scatter

_MOST_VERTICES = 10  # that are a few, and at most a fifth of all
_SWAMPING = 0.5  # a change in the logarithm of the volume that is the news, whatever else changed


def change_type(found: Found, activity: Activity, before: Array, after: Array) -> str:
    """Several views often see one change. This picks the name that says most."""
    seen = {found.view.what} | found.seen
    logs = np.log(activity.volumes)
    is_large = abs(logs[after].mean() - logs[before].mean()) > _SWAMPING
    if "volume" in seen and is_large:
        return "volume"
    if "direction" in seen and _has_turned(activity, before, after):
        return "direction"
    if "variability" in seen and found.view.what in ("variability", "volume"):
        return "variability"
    if "variability" in seen and _stays_within_the_noise(found.view, before, after):
        return "variability"
    if "vertices" in seen and _falls_on_a_few(activity, before, after):
        return "vertices"
    if "volume" in seen and (found.kind == SHOCK or "structure" not in seen):
        return "volume"
    if "structure" in seen or found.view.name == "strengths":
        return "structure"
    return "structure" if found.view.what == "direction" else found.view.what


def size_of(view: View, square: float) -> float:
    """A distance over the usual one between neighbouring windows; that is at least 1 % of it."""
    usual = np.median(np.diagonal(view.squares, 1)) if len(view.squares) > 1 else 0.0
    return float(np.sqrt(square / max(usual, 1e-4 * square))) if square else 0.0


def _stays_within_the_noise(view: View, before: Array, after: Array) -> bool:
    """Whether the two sides are nearer than the windows of the noisier one are to each other.

    A feed that gets stuck repeats one window, which differs from the mean as any window does.
    """
    within = (2 * scatter(view.squares, side) / max(len(side) - 1, 1) for side in (before, after))
    return gap(view.squares, before, after) < max(within)


def _has_turned(activity: Activity, before: Array, after: Array) -> bool:
    """Whether the net flows changed by more than the vertices' shares would make them."""
    shares = [activity.take(side).root_shares.mean(axis=0) for side in (before, after)]
    flows = [activity.take(side).net_flows.mean(axis=0) for side in (before, after)]
    # At most √2 times a vertex's root share is net flow.
    return bool(np.sum((flows[1] - flows[0]) ** 2) > 2 * np.sum((shares[1] - shares[0]) ** 2))


def _falls_on_a_few(activity: Activity, before: Array, after: Array) -> bool:
    """Whether a few vertices hold half of the change in the shares, beyond what noise adds."""
    roots = activity.take(np.append(before, after)).root_shares.toarray()
    roots = roots[:, roots.any(axis=0)]
    first, second = roots[: len(before)], roots[len(before) :]
    spread = len(first) * first.var(axis=0) + len(second) * second.var(axis=0)
    noise = spread / max(len(roots) - 2, 1) * (1 / len(first) + 1 / len(second))
    changes = np.sort((second.mean(axis=0) - first.mean(axis=0)) ** 2 - noise)[::-1]
    few = int(np.clip(len(changes) // 5, 1, _MOST_VERTICES))
    return bool(changes[:few].sum() >= changes.sum() / 2 > 0)
