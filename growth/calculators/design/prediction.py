from growth.calculators.calculator import Calculator

CALCULATORS: tuple[Calculator, ...] = ()
