name: Quarters at a WACC from weights
tax_rate: 25%
kd: 6%
wacc: {ke: 12%, leverage: 30%}
timing: {period: quarter, flows: mid, valuation_date: 15.02.2027, first_period_end: 2027-03-31, prorate: false}
fcff: [12, 25, 26, 27, 28]
debt: {balance: 300, interest: 4}
terminal: {value: 1100, tax_shield_value: 40}
bridge: {cash: 20, other_assets: 5, preferred: 10, minorities: 3, other_claims: 2}
shares: 50
