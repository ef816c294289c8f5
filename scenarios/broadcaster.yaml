# The broadcasting company of Fernandez (2010), Tables 1 to 4.
# 'wacc value' gives equity of 2,014. 'wacc audit' shows how a bank came to 3,033.
name: Broadcaster
units: millions
start_year: 2002

ke: 13.3%                                   # in every year, so Ku is derived
kd: 9%
tax_rate: [0%, 0%, 0%, 0%, 12%, 35%]        # the rate really saved on interest

fcf: [-290, -102, 250, 354, 459, 496]
cfe: [0, 0, 0, 0, 34, 35]
debt:
  opening: 1184                             # the two flows set every later balance

terminal:
  growth: 2%

# What the bank used and found. Only 'wacc audit' reads this.
claimed:
  wacc: 10.0%
  ke: 13.3%
  tax_rate: 35%
  leverage: 44.3%                           # debt of 1,184 and a market price of 1,490
  firm_value: 4217
  equity_value: 3033
