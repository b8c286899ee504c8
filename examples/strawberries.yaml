# Decay, shelf life, synchronised deliveries and prices. One van serves both outlets every third day.
# Try: simulate run examples/strawberries.yaml --set crates=120
version: 1
description: A wholesaler supplies strawberries to a supermarket and a market stall
time_unit: day
vars:
  cycle: 3d
  crates: 130 # the supermarket's standing order
nodes:
  - name: wholesaler
    policy: {type: order_up_to, level: 0, review_period: cycle} # buys just what the outlets order
    costs: {dispatch: 60}                                       # per trip, not per outlet
  - name: supermarket
    demand: {constant: 40/d}
    unmet: lost
    policy: {type: standing_order, quantity: crates, period: cycle}
    shelf_life: 4d # chilled, but thrown out at the sell-by date
    price: 20
    costs: {holding: 0.15/d, spoilage: 0.5}
  - name: stall
    demand: {constant: 30/d}
    unmet: lost
    policy: {type: order_up_to, level: 100, review_period: cycle}
    decay: 5%/d # not chilled, so a share goes soft all the time
    price: 18
    costs: {holding: 0.05/d, spoilage: 0.5}
links:
  - {from: outside, to: wholesaler, unit_cost: 9}
  - {from: wholesaler, to: supermarket, price: 12}
  - {from: wholesaler, to: stall, price: 13}
# Nothing is random, so one period of the cycle gives the exact long-run figures.
run: {step: continuous, horizon: auto}
