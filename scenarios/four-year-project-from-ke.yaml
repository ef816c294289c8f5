# The four-year project, for an owner who knows today's Ke and not Ku.
# Velez-Pareja and Tham (2009) print a first Ke of 21.38%. It gives back Ku = 15.1%.
name: Four-year project, from today's Ke

tax_rate: 35%
ke_today: 21.3774157%  # the first year's only: later ones follow the debt
kd: 11.2%
investment: 500000
fcf: [170625, 195750, 220875, 253399.45]
debt: [375000, 243750, 75000, 37500, 0]
