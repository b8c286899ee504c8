# EOQ with random yield: Snyder and Shen, Example 9.5.
version: 1
vars: {Q: 254460.2}
nodes:
  - name: store
    initial_stock: 0
    demand: {constant: 75000}
    policy: {type: reorder_quantity, reorder_point: 0, quantity: Q}
    costs: {holding: 0.06, order: 18500}
links: [{from: outside, to: store, lead_time: 0, yield: {beta: {alpha: 5, beta: 1}}}]
run: {step: continuous, horizon: 5000, warmup: 200, replications: 100}
