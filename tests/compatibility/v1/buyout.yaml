name: Buyout, made up
units: EUR m
start_year: 2026

tax_rate: 28%
ku: 10.5%
kd: 8%
investment: 1150

revenue: {base: 820, growth: [5%, 6%, 6%, 5%, 4%, 4%, 3%]}
ebitda: {of_revenue: [16%, 17%, 18%, 18.5%, 19%, 19%, 19%]}
depreciation: {of_revenue: 3.5%}
net_fixed_assets: {of_revenue: 30%}
working_capital: {of_revenue: 9%}

debt:
  loans:
    - {name: Term loan A, amount: 260, rate: 7%, term: 6, repayment: straight}
    - {name: Term loan B, amount: 300, rate: 8%, term: 8, repayment: bullet}
    - {name: Vendor loan, amount: 90, rate: 10%, term: 7, repayment: annuity}
theory: myers

taxes:
  interest_limit: {share: 30%, of: ebit}

terminal: {multiple: 8.5x, of: ebitda}
