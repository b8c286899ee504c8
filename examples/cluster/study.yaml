# The base case of Kanchanapiboon (2009), over a wide range of order quantities and demands.
version: 1
model: qrd
time_unit: year
calendar: {hours_per_day: 10, days_per_year: 365}
params: {B1: 24000, B2: 15000, delta1: 1000/h, delta2: 400/h, D: 240000/y, Q: 5100, R2: 1000, Ch: 7/y, Co: 1450}
run: {step: 1h, horizon: 65000h}
study:
  vary:
    Q: 500..15000
    D: 50000..1200000:log
    B1: [12000, 24000, 48000]
  where: ["Q <= B1/2"]
  samples: 100000
  by: ["Q:5"]
