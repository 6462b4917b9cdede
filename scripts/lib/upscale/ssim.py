"""Structural similarity of luma, with the constants of Wang, Bovik, Sheikh and Simoncelli (2004)."""
import numpy as np

from .scenes import Array

WINDOW = np.exp(-(np.arange(11) - 5) ** 2 / (2 * 1.5 ** 2))
C1, C2 = (0.01 * 255) ** 2, (0.03 * 255) ** 2


def local_mean(values: Array) -> Array:
    for _ in "rows", "columns":
        count = len(values) - len(WINDOW) + 1
        values = sum(weight * values[i:i + count] for i, weight in enumerate(WINDOW / WINDOW.sum()))
        values = values.T
    return values


def ssim(first: Array, second: Array) -> float:
    a, b = (picture @ np.array([0.299, 0.587, 0.114]) for picture in (first, second))
    mean_a, mean_b = local_mean(a), local_mean(b)
    product, squares = mean_a * mean_b, mean_a ** 2 + mean_b ** 2
    covariance, variances = local_mean(a * b) - product, local_mean(a * a + b * b) - squares
    return float(((2 * product + C1) * (2 * covariance + C2) / ((squares + C1) * (variances + C2))).mean())
