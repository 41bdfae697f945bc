"""Submerged plants, after Charisma. Start with `day`, which shows the order of all processes.

The processes are in `light`, `growth`, `life_cycle`, `water`, `removal`, `mixing` and `dispersal`.
From the outside in, `model` meets the protocol, `stepping`, `packing` and `block` feed the kernel, and
`beds` says what a scenario's plants and cells are.
"""
