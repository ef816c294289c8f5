name: Four-year project, from today's Ke

tax_rate: 35%
ke_today: 21.3774157%
kd: 11.2%
investment: 500000
fcf: [170625, 195750, 220875, 253399.45]
debt: [375000, 243750, 75000, 37500, 0]
