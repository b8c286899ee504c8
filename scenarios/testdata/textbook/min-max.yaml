# Periodic (s,S): Snyder and Shen, Example 4.7, and Zheng and Federgruen (1991).
version: 1
vars: {mean: 6, p: 4, K: 5, s: 4, S: 10}
nodes:
  - name: store
    demand: {poisson: mean}
    policy: {type: min_max, reorder_point: s, order_up_to: S}
    costs: {holding: 1, backorder: p, order: K}
links: [{from: outside, to: store, lead_time: 0}]
run: {step: 1, horizon: 6000, warmup: 100, replications: 100}
