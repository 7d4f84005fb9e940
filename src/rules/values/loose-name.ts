/** Makes `postal_code`, `PostalCode` and `postal code` one name. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}
