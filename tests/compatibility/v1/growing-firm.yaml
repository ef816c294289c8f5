name: Growing firm

tax_rate: 35%
ku: 10%
kd: 8%
risk_free: 6%
theory: fernandez

fcf: [243, 107, 416, 448.65]
debt: [1500, 1500, 1500, 1500, 1530]

terminal:
  growth: 2%
