"""The ways from a point's path to its damage. Each serves a family of methods, which hand it their own kernels."""
