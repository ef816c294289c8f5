name: Firm with a stated terminal value
start_year: 2009

tax_rate: 40%
risk_free: 8%
market_premium: 5%
ku: {beta: 1.4}
kd: 10%
theory: myers

cfe: [14, 16, 17, 10, 11]
debt: [23, 31, 38, 46, 46, 46]

terminal:
  value: 373
