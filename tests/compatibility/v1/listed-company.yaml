name: Listed manufacturer, made up
units: $m
start_year: 2026

forecast: listed-company.csv

timing:
  valuation_date: 2027-03-16
  first_period_end: 2027-12-31
  flows: mid

tax_rate: 25%
risk_free: 4.2%
market_premium: 5%
kd: {premium: 1.6%}
ku:
  comparables:
    - {beta: 1.15, debt: 900, equity: 5200, debt_beta: 0.2}
    - {beta: 1.30, debt: 2100, equity: 6000, debt_beta: 0.3}
    - {beta: 1.05, debt: 300, equity: 3400, debt_beta: 0.1}

debt:
  opening: 1400
  leverage: 20%
theory: miles-ezzell

terminal:
  growth: 2.5%
  roic: 14%

bridge: {cash: 310, minorities: 45, other_claims: 120}
shares: 148
share_price: 38.50
options:
  - {count: 4.0, strike: 25}
  - {count: 2.5, strike: 55}

uncertain:
  ebitda.scale: {distribution: pert, low: 0.85, mode: 1, high: 1.1}
  ku.shift: {distribution: normal, mean: 0%, sd: 0.5%}
  terminal.growth: {distribution: triangular, low: 1.5%, mode: 2.5%, high: 3%}
correlations:
  - [ebitda.scale, terminal.growth, 0.4]
