# Continuous-review (r,Q): Snyder and Shen, Example 5.8.
version: 1
vars: {r: 3, Q: 5}
nodes:
  - name: store
    demand: {poisson: 1.5}
    policy: {type: reorder_quantity, reorder_point: r, quantity: Q}
    costs: {holding: 20, backorder: 150, order: 100}
links: [{from: outside, to: store, lead_time: 2}]
run: {step: continuous, horizon: 20000, warmup: 200, replications: 100}
