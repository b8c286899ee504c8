# Two products, two plants, three candidate warehouses and four shops, by road or rail. The figures are invented.
version: 1
model: facility
time_unit: week
params:
  plants:
    hill_plant: {capacity: 900, fixed_cost: 4000}
    port_plant: {capacity: 700, fixed_cost: 2500}
  warehouses:
    north: {capacity: 800, fixed_cost: 1500}
    centre: {capacity: 1500, fixed_cost: 4200}
    south: {capacity: 700, fixed_cost: 1200}
  retailers:
    shop_1: {demand: {chairs: 240, tables: 80}}
    shop_2: {demand: {chairs: 200, tables: 60}}
    shop_3: {demand: {chairs: 300, tables: 120}}
    shop_4: {demand: {chairs: 180}}
  transit_cost: 0.2/d
  products:
    tables: {transit_cost: 0.9/d}
  lanes: # a lane without a product carries both
    - {from: hill_plant, to: north, cost: 21, lead_time: 1d, mode: road}
    - {from: hill_plant, to: north, cost: 20, lead_time: 3d, mode: rail}
    - {from: hill_plant, to: centre, cost: 22, lead_time: 2d}
    - {from: hill_plant, to: south, cost: 25, lead_time: 3d}
    - {from: port_plant, to: centre, cost: 21, lead_time: 2d, product: chairs}
    - {from: port_plant, to: south, cost: 19, lead_time: 1d, product: chairs}
    - {from: north, to: shop_1, cost: 2, lead_time: 1d}
    - {from: north, to: shop_2, cost: 3, lead_time: 1d}
    - {from: north, to: shop_3, cost: 7, lead_time: 2d}
    - {from: centre, to: shop_1, cost: 4, lead_time: 1d}
    - {from: centre, to: shop_2, cost: 3, lead_time: 1d}
    - {from: centre, to: shop_3, cost: 3, lead_time: 1d}
    - {from: centre, to: shop_4, cost: 5, lead_time: 2d}
    - {from: south, to: shop_3, cost: 2, lead_time: 1d}
    - {from: south, to: shop_4, cost: 2, lead_time: 1d}
    - {from: outside, to: shop_4, cost: 45}
  safety_stock: 3d  # these two matter only when something goes wrong
  shortage_cost: 15
