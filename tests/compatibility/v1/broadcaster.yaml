name: Broadcaster
units: millions
start_year: 2002

ke: 13.3%
kd: 9%
tax_rate: [0%, 0%, 0%, 0%, 12%, 35%]

fcf: [-290, -102, 250, 354, 459, 496]
cfe: [0, 0, 0, 0, 34, 35]
debt:
  opening: 1184

terminal:
  growth: 2%

claimed:
  wacc: 10.0%
  ke: 13.3%
  tax_rate: 35%
  leverage: 44.3%
  firm_value: 4217
  equity_value: 3033
