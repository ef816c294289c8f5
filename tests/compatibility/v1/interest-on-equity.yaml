name: Deductible interest on equity

tax_rate: 40%
risk_free: 7%
market_premium: 7%
ku: {beta: 1}
kd: 12%

fcf: {first: 40, growth: 5%}
debt: [100, 80, 60, 40, 20, 0]
book_equity: 100

equity_interest:
  rate: 8%
  discount_at: ku
