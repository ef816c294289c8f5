name: Start-up, made up
units: GBP thousands
start_year: 2026

tax_rate: 25%
ku: [24%, 22%, 20%, 18%, 16%, 15%, 14%, 13%]
kd: 11%

revenue: {first: 2400, growth: [110%, 85%, 60%, 45%, 30%, 20%, 12%]}
ebit: {of_revenue: [-150%, -65%, -25%, -4%, 8%, 15%, 20%, 22%]}
depreciation: {of_revenue: 3%}
capex: {of_revenue: 4%}
working_capital: {of_revenue: 6%, opening: 60}

debt:
  loans:
    - {name: Venture loan, amount: 2000, rate: 11%, start: 1, term: 4, repayment: straight}

taxes:
  opening_losses: 5200
  loss_offset_limit: 50%

terminal:
  growth: 3%
  roic: 20%
  ku: 11%

bridge: {cash: 9500}
shares: 12000
options:
  - {count: 1500, strike: 0.40}
