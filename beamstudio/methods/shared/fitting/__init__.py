"""Least-squares fits of a wanted pattern, by all ports or by some of them."""
