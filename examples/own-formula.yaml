# Your own approximation beside a simulation: 'simulate validate' says how wrong it is.
# The shortcut below puts holding cost at 50 a week, and the true figure is 62.11.
version: 1
time_unit: week
vars: {rate: 1.5, L: 2, r: 3, Q: 5, h: 20}   # change them with --set, or from a table with --cases
nodes:
  - name: store
    demand: {poisson: rate}
    policy: {type: reorder_quantity, reorder_point: r, quantity: Q}
    costs: {holding: h, backorder: 150, order: 100}
links:
  - {from: outside, to: store, lead_time: L}
run: {step: continuous, horizon: 20000, warmup: 100, replications: 30, seed: 1}
validate:
  threshold: 5%
  formulas:
    # Half a lot plus the safety stock, as if stock were continuous and a backlog were negative stock.
    - {name: shortcut, quantity: store.holding_cost, value: "h * (Q/2 + r - rate*L)"}
