# The four-year project of Velez-Pareja and Tham (2009), Table 4.
# Every method gives a firm value of 607,978.04. Copy this file to start your own.
name: Four-year project

tax_rate: 35%
ku: 15.1%            # the return that the business would require with no debt
kd: 11.2%            # the return that lenders require
investment: 500000   # spent today; only the NPV needs it

# A flow has one entry for each year, 1 to 4.
fcf: [170625, 195750, 220875, 253399.45]

# A balance has one more: today's, then each year's end.
debt: [375000, 243750, 75000, 37500, 0]
