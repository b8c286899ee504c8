# EOQ with supplier outages: Snyder and Shen, Example 9.1.
version: 1
vars: {Q: 772.81}
nodes:
  - name: store
    demand: {constant: 1300}
    unmet: lost
    policy: {type: reorder_quantity, reorder_point: 0, quantity: Q}
    costs: {holding: 0.225, shortage: 5, order: 8}
links: [{from: outside, to: store, lead_time: 0}]
disruptions: [{at: store, effect: no_orders, up: {exponential: {rate: 1.5}}, down: {exponential: {rate: 14}}}]
run: {step: continuous, horizon: 4000, warmup: 10, replications: 100}
quantities: {share_lost: {constant: 1, fill_rate: -1}}
