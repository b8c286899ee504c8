# Base stock with normal demand: Snyder and Shen, Examples 4.1, 4.3 and 4.4.
version: 1
vars: {L: 0, S: 56.604}
nodes:
  - name: store
    demand: {normal: {mean: 50, sd: 8}}
    policy: {type: base_stock, level: S}
    costs: {holding: 0.18, backorder: 0.70}
links: [{from: outside, to: store, lead_time: L}]
run: {step: 1, horizon: 10000, warmup: 10, replications: 100}
