// The module that workers.mjs runs in its pool: plain exported functions.

export function countPrimes(limit) {
  let count = 0;
  for (let number = 2; number <= limit; number++) {
    let divisor = 2;
    while (divisor * divisor <= number && number % divisor !== 0) divisor++;
    if (divisor * divisor > number) count++;
  }
  return count;
}
