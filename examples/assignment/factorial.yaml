# A sample assignment: write the function factorial(n), which leaves n! in r0.
version: 1
name: Factorial
file: factorial.krm
machine: karma
driver: driver.krm
library: library
check: true
configuration: { preset: strict }
limits: { steps: 100000 }
cases:
  - { name: zero, stdin: "0\n", stdout: "1\n" }
  - { name: five, stdin: "5\n", stdout: "120\n", points: 2 }
  - { name: twelve, stdin-file: cases/twelve.in, stdout-file: cases/twelve.out, points: 2, hidden: true }
