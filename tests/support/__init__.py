"""What the tests and the soak share: problems, their generators, oracles and checks."""
