# Consignment as a standing arrangement: the maker owns the shop's stock until it is sold.
version: 1
time_unit: week
nodes:
  - name: maker
    policy: {type: base_stock, level: 0} # makes to order
    production: {unit_cost: 19}
  - name: shop
    demand: {poisson: 40}
    unmet: lost
    price: 30
    policy: {type: reorder_quantity, reorder_point: 45, quantity: 120}
    costs: {holding: 0.10} # space and handling stay with the shop
links:
  - from: maker
    to: shop
    lead_time: 1w
    consignment:
      commission: 4 # the shop keeps this of each sale, and passes on the rest
      fee: 10       # a week, from the maker to the shop
      holding: 0.20 # the maker's capital, per unit in the shop per week
      shortage: 5   # the maker's goodwill, per sale lost
run: {horizon: 520w, warmup: 20w, replications: 20}
