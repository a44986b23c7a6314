#!/usr/bin/env python3
"""Tests of prior.py. Run this file."""

import unittest

import numpy as np

from buplab_prior import Model, Request, coefficient_count, features
from prior import Source


class SourceTest(unittest.TestCase):
    def test_carries_the_accepted_model_forward(self) -> None:
        accepted = Model(np.zeros(2), 1.0, np.array([1.0, -2.0]), np.array([[2.0, 0.5], [0.5, 4.0]]))
        center, radius, u = np.array([0.3, -0.1]), 0.5, np.array([0.6, 0.8])
        prior = Source().prior(Request(center, radius, accepted.at(center), accepted=accepted))
        self.assertAlmostEqual(float(features(u) @ np.asarray(prior.mean)), accepted.at(center + radius * u))

    def test_needs_no_accepted_model(self) -> None:
        prior = Source().prior(Request(center=np.zeros(1), radius=1.0, value=7.0))
        self.assertEqual(np.asarray(prior.mean).shape, (coefficient_count(1),))
        self.assertEqual(np.asarray(prior.mean)[0], 7.0)


if __name__ == "__main__":
    unittest.main()
