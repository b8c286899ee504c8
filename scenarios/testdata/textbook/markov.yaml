# Base stock with Markov disruptions: Snyder and Shen, Example 9.3.
version: 1
vars: {L: 0, S: 8000}
nodes:
  - name: store
    demand: {constant: 2000}
    policy: {type: base_stock, level: S}
    costs: {holding: 0.25, backorder: 3}
links: [{from: outside, to: store, lead_time: L}]
disruptions: [{at: store, effect: no_orders, markov: {fail: 0.04, recover: 0.25}}]
run: {step: 1, horizon: 30000, warmup: 50, replications: 100}
