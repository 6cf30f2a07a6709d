// The 95% intervals of the two tests.

const Z = 1.959964;

/** Return Wilson's score interval for a proportion. */
export function wilson(count, total) {
  const centre = (count + Z ** 2 / 2) / (total + Z ** 2);
  const reach = (Z * Math.sqrt((count * (total - count)) / total + Z ** 2 / 4)) / (total + Z ** 2);
  return [centre - reach, centre + reach];
}

/** Return the median, and the sign test's interval for it, which takes six values or more. */
export function medianOf(values) {
  const sorted = [...values].sort((a, b) => a - b);
  const count = sorted.length;
  const median = (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
  // `tail` is the chance that at most `rank` of the values fall below the true median.
  let [rank, chance] = [0, 0.5 ** count];
  for (let tail = chance; tail <= 0.025; tail += chance) {
    rank += 1;
    chance *= (count - rank + 1) / rank;
  }
  return { median, interval: rank ? [sorted[rank - 1], sorted[count - rank]] : null };
}
