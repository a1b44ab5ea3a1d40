"""This package reads and checks the caller's arguments. `gate.read_request` is its entry.

An ordinary input gives the answer that its owner meant, or a message that names the cause. To
keep that promise for every keyword, each form of input has one reader, which holds its checks:

==============================  =======================================================
Form                            Reader
==============================  =======================================================
A number                        `values.read_amounts`, `values.read_counts`
An attribute's name             `attribute_names.read_attribute`
A value for each node           `columns.read_column`
A collection of nodes or edges  `nodes.find_listed`, `links.list_edges`
The label of a group            `groups.warn_of_labels`
The label of a node             `labels.warn_of_twins`, `blanks.warn_of_blank_ends`
==============================  =======================================================

The modules `terminals`, `attributes`, `hosts`, `failures`, `route_rules`, `designs` and `options`
say which forms each keyword takes, and what its values mean.
"""
