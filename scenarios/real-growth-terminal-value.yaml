# The firm of Velez-Pareja and Burbano-Perez (2010), with its terminal value derived by
# their equation B6: 13.76 x 1.0291 / (1.121 / 1.08 - 1) = 373.006.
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
  wacc: 12.1%        # nominal, for the years after 2014
