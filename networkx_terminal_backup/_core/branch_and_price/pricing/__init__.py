"""Pricing: find the columns of negative reduced cost, or show that there are none.

`label_setting` explains the method and finds the legs. `meetings` joins them into columns, and
`pricer` repeats both for just the terminals whose duals have changed.
"""
