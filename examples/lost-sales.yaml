# Customers who find no stock go elsewhere: the test bed of Zipkin (2008), with a lead time of 2.
# The exact long-run cost is 4.63864 a day.
version: 1
time_unit: day
nodes:
  - name: store
    initial_stock: 16
    demand: {poisson: 5}
    unmet: lost
    policy: {type: min_max, reorder_point: 15, order_up_to: 16}   # one unit apart, so base stock
    costs: {holding: 1, shortage: 4}                              # 4 for each unit lost
links:
  - {from: outside, to: store, lead_time: 2}
# order_first: the day's order is placed before its demand is known.
run: {step: 1d, sequence: order_first, horizon: 10000, warmup: 50, replications: 30, seed: 1}
