"""Print the values that the stats package must match: python3 scipy_values.py > scipy.json."""

import json
from typing import Any

import numpy as np
import scipy  # type: ignore[import]
from scipy import stats

Case = dict[str, Any]
random = np.random.default_rng(2024)


def wilson(successes: int, trials: int) -> Case:
    interval = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    return {"successes": successes, "trials": trials, "low": interval.low, "high": interval.high}


def signed_rank_sum(differences: Any, axis: int) -> Any:
    return np.sum(np.sign(differences) * stats.rankdata(abs(differences), axis=axis), axis=axis)


def paired(name: str, size: int, shift: float, step: float) -> Case:
    """Samples on a grid of the given step; a coarse one makes ties and equal pairs."""
    x = np.round(random.normal(shift, 1, size) / step) * step
    y = np.round(random.normal(0, 1, size) / step) * step
    differences = (x - y)[x != y]
    if len(differences) > 50:
        test = stats.wilcoxon(differences, method="approx")
    elif len(set(abs(differences))) == len(differences):
        test = stats.wilcoxon(differences, method="exact")
    else:
        test = stats.permutation_test(
            (differences,), signed_rank_sum, permutation_type="samples", n_resamples=np.inf)
    delta = 2 * stats.mannwhitneyu(x, y).statistic / size**2 - 1
    return {"name": name, "x": list(x), "y": list(y), "p": test.pvalue, "delta": delta,
            "median": np.median(x)}


def bootstrap() -> Case:
    clusters = [random.binomial(1, random.beta(0.6, 0.4), random.integers(2, 6)) for _ in range(85)]
    totals = ([c.sum() for c in clusters], [len(c) for c in clusters])
    result = stats.bootstrap(
        totals, lambda sums, sizes, axis: sums.sum(axis) / sizes.sum(axis), paired=True,
        method="percentile", n_resamples=200_000, batch=10_000, random_state=random)
    return {"clusters": [c.tolist() for c in clusters], "mean": np.concatenate(clusters).mean(),
            "low": result.confidence_interval.low, "high": result.confidence_interval.high}


def shares(values: Any, points: list[int]) -> list[float]:
    return [stats.percentileofscore(values, point, kind="weak") / 100 for point in points]


def costs() -> Case:
    """Three solvers on 40 problems. A hit of 0 stands for an unsolved problem."""
    hits = random.integers(1, 40, (3, 40)) * 10 * random.binomial(1, 0.6, (3, 40))
    dims = random.choice([4, 9, 19], 40)
    cost = np.where(hits > 0, hits, np.inf)
    both = (hits[:2] > 0).all(axis=0)
    solvable = cost[:, (hits > 0).any(axis=0)]
    points = [0, 1, 2, 4, 10, 20, 1000]
    return {
        "hits": hits.tolist(), "dims": dims.tolist(), "points": points,
        "ratio": stats.gmean(hits[0, both] / hits[1, both]),
        "solved": [int(count) for count in (*(hits[:2] > 0).sum(axis=1), both.sum())],
        "performance": [shares(row / solvable.min(axis=0), points) for row in solvable],
        "data": [shares(row / (dims + 1), points) for row in cost],
    }


print(json.dumps({
    "scipy": scipy.__version__,
    "wilson": [wilson(*case) for case in [(0, 17), (17, 17), (1, 1), (174, 255), (28, 255), (306, 425)]],
    "paired": [
        paired("few", 7, 1, 2**-20),
        paired("at the limit of the exact test", 50, -0.5, 2**-20),
        paired("few with ties", 14, 0.8, 0.5),
        paired("many", 85, -0.4, 2**-20),
        paired("many with ties", 120, 0.3, 0.5),
        paired("far apart", 60, 8, 0.25),
    ],
    "bootstrap": bootstrap(),
    "costs": costs(),
}))
