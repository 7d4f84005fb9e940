/** The digit that makes `digits` pass Luhn's test when appended. */
export function luhnDigit(digits: string): number {
  let sum = 0;
  for (let i = 0; i < digits.length; i++) {
    const term = Number(digits[digits.length - 1 - i]) * (i % 2 === 0 ? 2 : 1);
    sum += term > 9 ? term - 9 : term;
  }
  return (10 - (sum % 10)) % 10;
}

/** The two check digits of an IBAN, by ISO 7064 MOD 97-10. */
export function ibanCheckDigits(country: string, account: string): string {
  let remainder = 0;
  for (const character of `${account}${country}00`) {
    const value = parseInt(character, 36);
    remainder = (remainder * (value > 9 ? 100 : 10) + value) % 97;
  }
  return String(98 - remainder).padStart(2, '0');
}
