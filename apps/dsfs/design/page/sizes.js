// Numbers as people read them.

/**
 * A size that would round to zero keeps its first digit, so that zero always means none.
 * @param {number} size
 * @param {number} decimals
 */
export function sizeText(size, decimals) {
  const rounded = size.toFixed(decimals);
  return size > 0 && Number(rounded) === 0 ? size.toPrecision(1) : rounded;
}

/** @param {number} fraction */
export const percent = (fraction) => `${sizeText(100 * fraction, 0)} %`;
