"""The engine for policies with route rules: limits on length, and hosts that fill up or cost money.

`problem` has the stages. A network is a vector of *purchases*: the copies of each edge, and then
for each node whether it is an open host. `incumbent` scales their costs and keeps the best.
`pruning` drops the free edges that it does not need.

The exact method is branch and price. `commodities` lists the flows that a network must carry, and
`resources` what their routes use up. `master` is the LP over the routes found so far, `labels`
finds further ones, `relaxation` alternates between the two, and `search` branches on purchases.
`covering` bounds the cost of the hosts alone, which is quick on a graph of any size.
"""
