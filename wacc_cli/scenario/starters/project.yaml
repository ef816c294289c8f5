# A project with a fixed life. The figures are made up: replace them with yours.
# Then run: wacc value THIS-FILE --detail
name: My project

tax_rate: 25%
ku: 12%              # the return that the project would require with no debt
kd: 7%               # the return that lenders require
investment: 1000     # spent today

# Free cash flow: after tax, before any financing. One entry for each year.
fcf: [220, 280, 320, 340, 300]

# What is owed today, then at the end of each year: one entry more than the flows.
debt: [500, 420, 320, 210, 100, 0]

# What the tax savings on debt are worth is an assumption. 'wacc compare' shows the others.
theory: harris-pringle
