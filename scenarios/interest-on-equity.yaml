# Deductible interest on equity, as in Brazil: Velez-Pareja and Benavides Franco (2011).
# 'wacc compare' shows their three calculations:
#   harris-pringle / ku  171.57      myers / kd  172.54      myers / ke  171.37
name: Deductible interest on equity

tax_rate: 40%
risk_free: 7%
market_premium: 7%
ku: {beta: 1}
kd: 12%

fcf: {first: 40, growth: 5%}
debt: [100, 80, 60, 40, 20, 0]
book_equity: 100     # one number stands for every date

equity_interest:
  rate: 8%           # on opening book equity
  discount_at: ku    # or kd, ke, or a rate
