# The example of Velez-Pareja and Burbano-Perez (2010), from cash flow to equity and CAPM.
# Firm value is 227.0319 with savings at Kd, and 226.3334 with --theory ku.
name: Firm with a stated terminal value
start_year: 2009     # labels today; the first flow is 2010's

tax_rate: 40%
risk_free: 8%
market_premium: 5%
ku: {beta: 1.4}      # 8% + 1.4 x 5% = 15%
kd: 10%
theory: myers        # discount the tax savings at Kd

# Cash flow to equity and the debt together give the free cash flow.
cfe: [14, 16, 17, 10, 11]
debt: [23, 31, 38, 46, 46, 46]

terminal:
  value: 373         # the whole firm's value in 2014, debt included
