version: 1
Name: Every tax rule, typed with decimal commas
decimal_mark: ","
periods: 3
Tax Rate: 30%
ku: {comparables: [{name: Peer, beta: "1,3", debt: 80, equity: 100, tax_rate: 35%}], unlever: hamada}
kd: 7,5%
risk_free: 4%
market_premium: 6%
theory: 9%
ebit: [40, "1.200,50", 900]
depreciation: 50
net_fixed_assets: [2000, 2050, 2100, 2120]
working_capital: {first: 200, growth: 3%}
book_equity: 1100
retained_earnings: 80
debt: {book_leverage: 50%, interest_rate: 6%}
taxes:
  carry_losses: true
  opening_losses: 300
  loss_offset_limit: 60%
  interest_limit: {share: 30%, of: ebitda}
  other_income: 5
  lag: 1
  opening_payable: 20
equity_interest: {rate: 5%, base: market, discount_at: kd, cap: 50%}
other_savings: [{name: Relief, amounts: [10, 10, 0], discount_at: 6%}]
terminal: {growth: 2%, next_fcf: 600, tax_rate: 28%, kd: 7%, interest_rate: 6%, ke: 11%}
adjust: {ebit.scale: "1,1", kd.shift: -0.5%}
