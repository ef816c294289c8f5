name: Terminal value from real growth
start_year: 2009

tax_rate: 40%
ku: 15%
kd: 10%
theory: myers
fcf: [7.38, 10.86, 11.28, 12.76, 13.76]
debt: [23, 31, 38, 46, 46, 46]

terminal:
  real_growth: 2.91%
  inflation: 8%
  wacc: 12.1%
