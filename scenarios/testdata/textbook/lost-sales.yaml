# Base stock on the lost-sales test bed of Zipkin (2008).
version: 1
vars: {L: 1, S: 12}
nodes:
  - name: store
    demand: {poisson: 5}
    unmet: lost
    policy: {type: base_stock, level: S}
    costs: {holding: 1, shortage: 4}
links: [{from: outside, to: store, lead_time: L}]
run: {step: 1, horizon: 10000, warmup: 100, replications: 100}
