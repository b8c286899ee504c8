# A plant, a depot and a store, at the optimal levels of Clark and Scarf (1960).
# The exact long-run cost is 47.660 a day, of which 30 is for goods in transit.
version: 1
time_unit: day
nodes:
  - {name: plant, policy: {type: base_stock, level: 10.69}, costs: {holding: 2}}
  - {name: depot, policy: {type: base_stock, level: 5.53}, costs: {holding: 4}}
  - name: store
    demand: {normal: {mean: 5, sd: 1}}   # one draw a day
    policy: {type: base_stock, level: 6.49}
    costs: {holding: 7, backorder: 37.12}
links:
  - {from: outside, to: plant, lead_time: 2}
  - {from: plant, to: depot, lead_time: 1, transit_holding: 2}   # at the sender's holding cost
  - {from: depot, to: store, lead_time: 1, transit_holding: 4}
# demand_first: each node sees the day's demand before it orders.
run: {step: 1d, sequence: demand_first, horizon: 10000, warmup: 50, replications: 30, seed: 1}
