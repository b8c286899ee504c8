# The (s,S) system of Law and Kelton (2000), which orders strictly below s.
version: 1
time_unit: month
vars: {s: 20, S: 40}
nodes:
  - name: store
    initial_stock: 60
    demand: {compound_poisson: {rate: 10, size: {discrete: {values: [1, 2, 3, 4], probabilities: [1/6, 1/3, 1/3, 1/6]}}}}
    policy: {type: min_max, reorder_point: s - 1, order_up_to: S, review_period: 1}
    costs: {holding: 1, backorder: 5, order: 32}
links: [{from: outside, to: store, lead_time: {uniform: [0.5, 1]}, unit_cost: 3}]
run: {step: continuous, horizon: 120, replications: 1500}
quantities: {ordering: [order_cost, purchase_cost]}
