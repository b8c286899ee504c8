# A store that orders at zero stock, and loses its sales whenever it finds the supplier down.
# The exact long-run cost is 173.950 a year (Berk and Arreola-Risa, 1994).
version: 1
time_unit: year
nodes:
  - name: store
    demand: {constant: 1300}
    unmet: lost
    policy: {type: reorder_quantity, reorder_point: 0, quantity: 772.81}
    costs: {holding: 0.225, shortage: 5, order: 8}
links:
  - {from: outside, to: store, lead_time: 0}
disruptions:
  - at: store
    effect: no_orders
    up: {exponential: {rate: 1.5}}    # 8 months on average
    down: {exponential: {rate: 14}}   # 26 days on average
run: {step: continuous, horizon: 5000, warmup: 10, replications: 30, seed: 1}
