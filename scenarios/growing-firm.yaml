# The growing firm of Fernandez (2010), Tables 7 to 9. Equity is 3,958.96 under his theory,
# 3,843.48 under miles-ezzell and 3,999.27 under myers. 'wacc compare' shows all nine.
name: Growing firm

tax_rate: 35%
ku: 10%
kd: 8%
risk_free: 6%        # four of the theories use it
theory: fernandez    # debt is a fixed share of book value

fcf: [243, 107, 416, 448.65]
debt: [1500, 1500, 1500, 1500, 1530]

terminal:
  growth: 2%         # the flow and the debt both grow at 2% for ever
